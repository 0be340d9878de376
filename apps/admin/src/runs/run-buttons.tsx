import type { UseMutationResult } from '@tanstack/react-query';
import { CircleStop } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Given, Run } from '#http/api';
import { useAction, type ApiError } from '../api/index.js';
import { Button, toast } from '../components/index.js';

export const useStartRun = (): UseMutationResult<Run, ApiError, Given<'startRun'>> =>
  useAction('startRun', { refreshes: ['listRuns'], onError: toast });

export function CancelButton({ run }: { run: Run }): ReactNode {
  const cancel = useAction('cancelRun', {
    refreshes: ['listRuns', 'getRun'],
    onError: toast,
  });
  return (
    <Button
      variant="danger"
      icon={CircleStop}
      needs="operator"
      busy={cancel.isPending || run.cancelling}
      onClick={() => cancel.mutate({ id: run.id })}
    >
      {run.cancelling ? 'Stopping' : `Cancel run ${run.id}`}
    </Button>
  );
}
