import type { Command } from 'commander';
import { note } from '#base/terminal';
import { chooseTasks, labelNotes } from '#engine/runs';
import { inferenceTable } from '#language/ddlog';
import type { Task } from '#language/plan';
import {
  countRowsOfAll,
  enclosingTasks,
  findStale,
  readPins,
  type StaleTask,
} from '#store/incremental';
import { warnOfEmbeddedLabels } from '../carry-labels.js';
import { TablePrinter } from '../output/table.js';
import { withApp, type Session } from '../session.js';

/** A relation is stale for its own reasons and for those of its function calls. */
function describeStaleness(
  { task, reasons, after }: StaleTask,
  stale: Map<string, StaleTask>,
): string {
  const calls = task.kind === 'derive' ? task.uses.flatMap((use) => stale.get(use) ?? []) : [];
  const all = new Set([...reasons, ...calls.flatMap((call) => call.reasons)]);
  if (all.size > 0) return `stale: ${[...all].join('; ')}`;
  const waits = after.flatMap((need) => calls.find((c) => c.task.name === need)?.after ?? need);
  return `may be stale, after ${[...new Set(waits)].join(', ')}`;
}

async function printStatus(session: Session): Promise<void> {
  const { app, db } = session;
  const { tasks } = await chooseTasks(db, app, []);
  const pins = await readPins(db);
  const stale = new Map(
    (await findStale(db, tasks, { countRows: true })).map((f) => [f.task.name, f]),
  );
  const stateOf = (task: Task): string => {
    if (pins.has(task.name)) return 'pinned';
    if (!tasks.includes(task)) return 'not needed';
    const outlook = stale.get(task.name);
    return outlook ? describeStaleness(outlook, stale) : 'up to date';
  };
  const shown = new Set(
    app.program.relations.flatMap(({ name, variable }) =>
      variable ? [name, inferenceTable(name)] : name,
    ),
  );
  const rows = await countRowsOfAll(db, [...shown]);
  const table = new TablePrinter([
    { name: 'relation' },
    { name: 'rows', alignRight: true },
    { name: 'state' },
  ]);
  for (const task of app.tasks) {
    for (const name of task.writes.filter((name) => shown.has(name))) {
      table.add([name, String(rows.get(name) ?? '-'), stateOf(task)]);
    }
  }
  table.end({ footer: false });
  if (enclosingTasks().length > 0) return;
  const isCurrent = tasks.some(({ kind, name }) => kind === 'infer' && !stale.has(name));
  for (const line of await labelNotes(db, app, isCurrent)) note(line);
  await warnOfEmbeddedLabels(session);
}

export function define(command: Command): void {
  command
    .description("Lists each relation's rows, and what is stale and why.")
    .action(() => withApp('reads', printStatus));
}
