import type { Command } from 'commander';
import { UserError } from '#base/diagnostics';
import type { RunRequest } from '#engine/catalog';
import { enclosingTasks } from '#store/incremental';
import { withApp } from '../session.js';
import { runLocally } from './run-locally.js';

/** Carries out a request on the controller that DEEPDIVE_CONTROLLER names, or else here. */
export async function carryOut(request: RunRequest, detach = false): Promise<void> {
  // A command that a task started is part of that task's run.
  if (process.env.DEEPDIVE_CONTROLLER && enclosingTasks().length === 0) {
    return (await import('./run-remotely.js')).runRemotely(request, detach);
  }
  if (detach)
    throw new UserError('--detach needs a controller', { hint: 'set DEEPDIVE_CONTROLLER' });
  return withApp('changes', (session) => runLocally(session, request));
}

/** Gives `run`, `do` or `redo` its options and its action. Its argument must be the targets. */
export function defineRun(command: Command, { redo = false } = {}): void {
  command
    .option('--refresh', "run relations' input scripts again, and take in what has changed")
    .option('--detach', "on a controller, print the run's number and do not wait for it")
    .action((targets: string[], { refresh, detach }: { refresh?: boolean; detach?: boolean }) =>
      carryOut({ targets, redo, refresh }, detach),
    );
}
