import { columnList, select, transaction, type Connection } from '#base/database';
import { quoteText } from '#base/sql';
import type { UdfTask } from '#language/plan';
import { logChange, netDelta } from '../change-log.js';
import { tableDigests } from '../digests.js';
import { prepareRangeLookup } from '../lookups.js';
import { claimTable, declaredShape, dropTable, quoted, tableStatus } from '../owned-tables.js';
import { scratchTable } from '../scratch-tables.js';
import { exclusively, recordTask } from '../task-records.js';
import { retiredTable, dropEarlierCaches, resultsTable, type UdfCache } from './caches.js';

// A UDF task's output is a view of its cache: the results of the published batches, without those
// of input rows that have gone. Each batch commits as it ends, but the view shows none of them
// until the task publishes them all at once. Publishing copies each batch's `live` to its
// `published`, and each retired row's `gone` to its `published_gone`.

/** Retired rows are searched for by ranges of their numbers, each at most this wide. */
const RANGE_ROWS = 256;
/** With this many ranges, all the results are read instead. */
const MOST_RANGES = 300;

/**
 * SQL for whether the result `r` is in the output now (`published`), or is about to be (`live`).
 */
const isResult = (cache: number, state: 'live' | 'published'): string => `(
  r.dd_batch IN (SELECT id FROM dd_work.batches WHERE memory = ${cache} AND ${state})
  AND NOT EXISTS (
    SELECT FROM ${retiredTable(cache)} AS retired
    WHERE retired.dd_row = r.dd_row AND ${state === 'live' ? 'gone' : 'published_gone'}))`;

/**
 * SQL for the results that publishing will add (`dd_sign` 1) or remove (-1), before equal ones
 * cancel. A result's sign is whether it will be in the output, minus whether it is now. That can
 * differ only if its batch or its input row has changed state, so only those are searched for.
 */
async function ownChanges(db: Connection, task: UdfTask, cache: number): Promise<string> {
  const results = resultsTable(cache);
  const batches = await select<{ id: number }>(
    db,
    'SELECT id FROM dd_work.batches WHERE memory = $1 AND live <> published',
    [cache],
  );
  // The index is searched once for each range, so rows that lie close together make one.
  const ranges = await select<{ from: string; to: string }>(
    db,
    `SELECT min(dd_row) AS "from", max(dd_row) AS "to" FROM ${retiredTable(cache)}
     WHERE gone <> published_gone GROUP BY dd_row / ${RANGE_ROWS} LIMIT ${MOST_RANGES}`,
  );
  const ways = [
    ...(batches.length > 0 ? [`dd_batch IN (${batches.map(({ id }) => id).join()})`] : []),
    ...ranges.map(({ from, to }) => `dd_row BETWEEN ${from} AND ${to}`),
  ];
  const near = ranges.length === MOST_RANGES ? 'true' : ways.join(' OR ') || 'false';
  // The planner has no statistics for a new batch's results, so steer it to the index.
  await db.query('SET LOCAL enable_nestloop = off; SET LOCAL enable_seqscan = off');
  return `
    SELECT ${columnList(task.outputs, 'r')}, dd_sign
    FROM (SELECT * FROM ${results} WHERE ${near} OFFSET 0) AS r
    JOIN dd_work.batches AS batch ON batch.id = dd_batch AND batch.memory = ${cache}
    LEFT JOIN ${retiredTable(cache)} AS retired ON retired.dd_row = r.dd_row,
    LATERAL (SELECT (batch.live AND retired.gone IS NOT TRUE)::int -
                    (batch.published AND retired.published_gone IS NOT TRUE)::int) AS change (dd_sign)
    WHERE dd_sign <> 0`;
}

/**
 * The same, when the output so far came from another cache: all the new results, and all the old.
 */
function otherChanges(task: UdfTask, cache: number): string {
  return `
    SELECT ${columnList(task.outputs)}, 1 AS dd_sign FROM ${resultsTable(cache)} AS r
    WHERE ${isResult(cache, 'live')}
    UNION ALL SELECT *, -1 FROM ${quoted({ outputOf: task.name })}`;
}

async function publish(db: Connection, task: UdfTask, { id, published }: UdfCache): Promise<void> {
  const name = { outputOf: task.name };
  const view = quoted(name);
  const status = await tableStatus(db, name);
  // If the view exists with the right columns, it stays, and its change is logged for its readers.
  const continues =
    status && (published || status.shape === (await declaredShape(db, task.outputs)));
  await prepareRangeLookup(db, resultsTable(id), ['dd_batch', 'dd_row']);
  if (continues) {
    const signed = published ? await ownChanges(db, task, id) : otherChanges(task, id);
    const { table } = await scratchTable(db, 'signed', signed);
    await logChange(db, view, await netDelta(db, task.outputs, table));
  }
  await db.query(`
    UPDATE dd_work.batches SET published = live WHERE memory = ${id} AND published <> live;
    DELETE FROM ${retiredTable(id)} WHERE NOT gone;
    UPDATE ${retiredTable(id)} SET published_gone = true WHERE NOT published_gone;
    UPDATE dd_work.memories SET published = (id = ${id}) WHERE task = ${quoteText(task.name)}`);
  if (continues && published) return;
  if (!continues) await dropTable(db, name);
  await db.query(`
    CREATE OR REPLACE VIEW ${view} AS
    SELECT ${columnList(task.outputs)} FROM ${resultsTable(id)} AS r WHERE ${isResult(id, 'published')};
    COMMENT ON VIEW ${view} IS ${quoteText(task.name)}`);
  if (continues) return;
  // Save counting the view: unless input rows have gone, it has all the results of its batches.
  const [{ rows }] = await select<{ rows: number | null }>(
    db,
    `SELECT CASE WHEN forgotten_rows = 0 AND NOT EXISTS (TABLE ${retiredTable(id)})
              THEN (SELECT sum(results) FROM dd_work.batches WHERE memory = $1 AND live) END::float8 AS rows
     FROM dd_work.memories WHERE id = $1`,
    [id],
  );
  await claimTable(db, name, rows ?? undefined);
}

/** Makes the live batches' results the task's output. Returns how many rows are in its input. */
export function finishUdfTask(db: Connection, task: UdfTask, id: number): Promise<number> {
  return exclusively(db, task, () =>
    transaction(db, async () => {
      const [cache] = await select<UdfCache & { rows: number }>(
        db,
        `SELECT *, (next_row - forgotten_rows - (
           SELECT count(*) FROM ${retiredTable(id)} WHERE gone))::float8 AS rows
         FROM dd_work.memories WHERE id = $1 FOR NO KEY UPDATE`,
        [id],
      );
      await publish(db, task, cache);
      await dropEarlierCaches(db, task);
      const [output] = await tableDigests(db, [quoted({ outputOf: task.name })]);
      await recordTask(db, task, { ...cache, fingerprint: cache.fingerprint! }, output);
      return cache.rows;
    }),
  );
}
