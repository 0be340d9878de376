import { useMutation } from '@tanstack/react-query';
import { useNavigate } from 'react-router';
import { ApiError, appPath, call, isUnfinished, refresh, useApp } from '../../api/index.js';
import { toast } from '../../components/index.js';

const TASK = 'report-snapshot';
const POLL_MS = 400;

/** A snapshot is a run of one task, so that its scripts run on a worker. */
async function takeSnapshot(app: string): Promise<void> {
  if (!(await call('getPlan', { app })).some(({ name }) => name === TASK)) {
    throw new ApiError(404, 'this app has no reports', 'add one to its folder reports/');
  }
  let run = await call('startRun', { app, targets: [TASK], redo: true });
  while (isUnfinished(run)) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    run = await call('getRun', { id: run.id });
  }
  if (run.status !== 'succeeded') throw new Error(run.summary ?? `run ${run.id} ${run.status}`);
  await refresh('listSnapshots', 'listTrends');
}

export function useSnapshotTaking(): { take: () => void; busy: boolean } {
  const [app, navigate] = [useApp(), useNavigate()];
  const { mutate, isPending } = useMutation({ mutationFn: takeSnapshot, onError: toast });
  const showLatest = (): void => {
    const parameters = new URLSearchParams(location.search);
    if (!parameters.has('snapshot')) return;
    parameters.delete('snapshot');
    void navigate(`${appPath(app, 'reports')}?${parameters.toString()}`);
  };
  return { take: () => mutate(app, { onSuccess: showLatest }), busy: isPending };
}
