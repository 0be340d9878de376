import type { Command } from 'commander';
import { isInitTarget } from '#plan';
import { tasksNamed } from '#project';
import { markTodo } from '../running/marks.js';
import { runTargets } from '../running/run-targets.js';
import { startAfresh } from '../running/start-afresh.js';
import { withApp } from '../session.js';

export function define(command: Command): void {
  command
    .description(
      'Runs targets again even if they are up to date or pinned. `redo init/app` starts the app afresh, and sets its tables aside.',
    )
    .argument('<targets...>', 'relations or tasks')
    .action((targets: string[]) =>
      withApp('changes', async (session) => {
        // A mistyped target is refused before anything is set aside.
        const goals = tasksNamed(session.app, targets);
        if (targets.some(isInitTarget)) await startAfresh(session.db);
        await markTodo(session, targets);
        if (goals.length > 0) await runTargets(session, targets);
      }),
    );
}
