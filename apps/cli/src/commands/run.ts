import type { Command } from 'commander';
import { runTargets } from '../running/run-targets.js';
import { withApp } from '../session.js';

export function define(command: Command): void {
  command
    .description('Brings the app up to date, running only the tasks that a change has made stale.')
    .argument('[targets...]', 'relations or tasks (default: the whole app)')
    .action((targets: string[]) => withApp('changes', (session) => runTargets(session, targets)));
}
