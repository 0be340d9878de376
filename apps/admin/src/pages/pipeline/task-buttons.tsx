import { Play, RotateCcw } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { PlannedTask } from '#http/api';
import { useApp } from '../../api/index.js';
import { Button, ConfirmDialog, toast } from '../../components/index.js';
import { useStartRun } from '../../runs/index.js';

/** What a redo does besides running the task, where that is worth asking about. */
function warningFor({ name, state }: PlannedTask): string | undefined {
  if (name === 'init/app')
    return "This sets all of the app's tables aside, and starts afresh. The command deepdive db restore brings them back.";
  if (state === 'pinned')
    return 'This unpins it, and replaces its rows. A copy is kept of those that were loaded by hand.';
  return undefined;
}

export function TaskButtons({ task }: { task: PlannedTask }): ReactNode {
  const app = useApp();
  const start = useStartRun();
  const [asking, setAsking] = useState(false);
  const warning = warningFor(task);
  const run = (redo: boolean): void => {
    setAsking(false);
    start.mutate(
      { app, targets: [task.name], redo },
      { onSuccess: ({ id }) => toast(`Run ${id} is queued.`) },
    );
  };
  return (
    <>
      <Button
        small
        icon={Play}
        needs="operator"
        busy={start.isPending && !start.variables.redo}
        title="Bring this up to date, with what it needs"
        onClick={() => run(false)}
      >
        Run to here
      </Button>
      <Button
        small
        icon={RotateCcw}
        needs="operator"
        busy={start.isPending && start.variables.redo}
        title="Run this again, even if it is up to date"
        onClick={() => (warning ? setAsking(true) : run(true))}
      >
        Redo
      </Button>
      {asking && (
        <ConfirmDialog
          title={`Redo ${task.name}?`}
          verb="Redo"
          onConfirm={() => run(true)}
          onClose={() => setAsking(false)}
        >
          <p>{warning}</p>
        </ConfirmDialog>
      )}
    </>
  );
}
