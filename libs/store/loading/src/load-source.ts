import { resolve } from 'node:path';
import { columnList, copyFailure, copyIn, runSqlScript, type Connection } from '#base/database';
import { describeError, UserError, type Progress } from '#base/diagnostics';
import type { Column } from '#base/sql';
import {
  describeSource,
  READABLE_FORMATS,
  readBytes,
  readLines,
  readSource,
  type Wording,
} from '#files/formats';
import { runScript, type ProcessContext } from '#functions/udf';
import { LABEL_COLUMNS } from '#language/plan';
import type { Skip } from '#store/incremental';
import { LoadLog } from './load-log.js';
import { formatOf, type Source } from './source.js';

export interface LoadContext extends ProcessContext {
  readonly onProgress: (progress: Progress) => void;
  /** How hints name a setting. By default, as a flag of `deepdive load`. */
  readonly wording?: Wording;
}

// A load is one transaction, so a SQL file's own BEGIN and COMMIT are skipped.
const TRANSACTION_CONTROL = /^(BEGIN|START|COMMIT|END)(\s+(WORK|TRANSACTION))?$/i;

function scriptOutput({ name, path }: Source, context: LoadContext): AsyncIterable<Buffer> {
  return runScript({ name, file: resolve(path) }, context);
}

async function runSql(db: Connection, source: Source, context: LoadContext): Promise<void> {
  const { path, name } = source;
  const bytes = describeSource(path).script ? scriptOutput(source, context) : readBytes(path);
  await runSqlScript(db, readLines(bytes, name), {
    name,
    run: async (sql) => TRANSACTION_CONTROL.test(sql) || db.query(sql),
  });
  // The output of pg_dump sets an empty search path.
  await db.query('RESET search_path');
}

/** A variable relation's file may leave out the truthiness, or the label too. */
function countOptional(columns: readonly Column[]): number {
  const last = columns.slice(-LABEL_COLUMNS.length);
  return last.every(({ name }, i) => name === LABEL_COLUMNS[i].name) ? LABEL_COLUMNS.length : 0;
}

/** One pass over a source of rows, which leaves out those in `skip`. Returns how many it copied. */
export async function copyRows(
  db: Connection,
  table: string,
  columns: readonly Column[],
  source: Source,
  context: LoadContext & { readonly log: LoadLog; readonly skip?: Skip },
): Promise<number> {
  const { path, name, settings } = source;
  const { log, skip, signal, wording, onProgress } = context;
  const rows = readSource(
    describeSource(path).script ? { name, bytes: scriptOutput(source, context) } : { name, path },
    columns,
    {
      ...settings,
      ...log.newPass(),
      format: READABLE_FORMATS.find((format) => format === formatOf(source)),
      optionalColumns: countOptional(columns),
      wording,
      onProgress,
    },
  );
  try {
    return await copyIn(db, `${table} (${columnList(columns)})`, skip?.rest(rows) ?? rows, signal);
  } catch (cause) {
    const failure = copyFailure(cause);
    if (!failure) throw cause;
    const line = rows.lineOfRow((skip?.rows ?? 0) + failure.row);
    const column = failure.column ? ` column ${failure.column}:` : '';
    throw new UserError(`${name}:${line}:${column} ${describeError(cause)}`, { cause });
  }
}

/** Adds a source's rows to a quoted table. Returns their number, unless the source is SQL. */
export async function loadSource(
  db: Connection,
  table: string,
  columns: readonly Column[],
  source: Source,
  context: LoadContext,
): Promise<number | undefined> {
  if (formatOf(source) === 'sql') return void (await runSql(db, source, context));
  const log = new LoadLog(source, context.folder, context.onStderr);
  return copyRows(db, table, columns, source, { ...context, log }).finally(() => log.close());
}
