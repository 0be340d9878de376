import { Argument, type Command } from 'commander';
import { note } from '#base/terminal';
import { markDone, markNew, markTodo } from '#engine/runs';
import { withApp, type Session } from '../session.js';

const MARKS: Record<string, (session: Session, targets: string[]) => Promise<unknown>> = {
  done: markDone,
  new: markNew,
  'all-new': markNew,
  todo: (session, targets) => markTodo(session, targets, note),
  'todo-from-scratch': (session, targets) =>
    markTodo(session, targets, note, { fromScratch: true }),
};

export function define(command: Command): void {
  command
    .description(
      [
        'Overrides what counts as up to date.',
        '  done               pins targets: their rows stand, and their rules do not run',
        '  new, all-new       pins them, and has what reads them run again',
        '  todo               unpins them, and has them run again',
        '  todo-from-scratch  the same, for all that they need too',
      ].join('\n'),
    )
    .addArgument(new Argument('<state>').choices(Object.keys(MARKS)))
    .argument('<targets...>', 'relations or tasks')
    .action(async (state: string, targets: string[]) => {
      await withApp('changes', (session) => MARKS[state](session, targets));
    });
}
