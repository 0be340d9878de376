import { columnDefinitions, type Connection } from '#base/database';
import { describeSource } from '#files/formats';
import type { LoadTask } from '#language/plan';
import { reloadRows, replaceRows, type Fill, type Written } from '#store/incremental';
import { asConfLines } from './conf-wording.js';
import { LoadLog } from './load-log.js';
import { copyRows, loadSource, type LoadContext } from './load-source.js';
import { formatOf, type Source } from './source.js';

/**
 * A run's load of a relation's input. Returns the function that replaces the task's rows, which the
 * caller runs in the transaction that commits the task.
 */
export async function prepareInputLoad(
  db: Connection,
  { name: task, table }: LoadTask,
  source: Source,
  given: LoadContext,
): Promise<() => Promise<Written>> {
  const context = { ...given, wording: asConfLines(table.name) };
  const fill: Fill = (target) => loadSource(db, target, table.columns, source, context);
  if (formatOf(source) === 'sql') return () => replaceRows(db, table, task, fill, { byName: true });
  if (describeSource(source.path).script) {
    // A script may use the database itself, so it must end before we lock anything.
    await db.query(`CREATE TEMP TABLE dd_staged (${columnDefinitions(table.columns)})`);
    await fill('dd_staged');
    const insert: Fill = (target) => db.query(`INSERT INTO ${target} TABLE dd_staged`);
    return () => replaceRows(db, table, task, insert);
  }
  return () => {
    // `reloadRows` first assumes that the file has only grown. If not, it reads the file again.
    const log = new LoadLog(source, context.folder, context.onStderr);
    return reloadRows(db, table, task, (target, skip) =>
      copyRows(db, target, table.columns, source, { ...context, log, skip }),
    ).finally(() => log.close());
  };
}
