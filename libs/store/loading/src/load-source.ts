import { resolve } from 'node:path';
import { columnList, copyFailure, copyIn, runSqlScript, type Connection } from '#base/database';
import { describeError, UserError, type Progress } from '#base/diagnostics';
import type { Column } from '#base/sql';
import { describeSource, readBytes, readLines, readSource } from '#files/formats';
import { runScript, type ProcessContext } from '#functions/udf';
import { LABEL_COLUMNS, type ReadSettings } from '#language/plan';
import type { Skip } from '#store/incremental';
import { Rejects } from './rejects.js';

export interface Source {
  /** A file, a folder of text files, or a script whose output is loaded. */
  readonly path: string;
  /** Its name in messages. */
  readonly name: string;
  readonly settings: Omit<ReadSettings, 'format'> & { format?: ReadSettings['format'] | 'sql' };
}

export interface LoadContext extends ProcessContext {
  readonly onProgress: (progress: Progress) => void;
  readonly skip?: Skip;
}

// A load is one transaction of ours, whatever the script asks for.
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
  // A dump empties the search path.
  await db.query('RESET search_path');
}

/** A variable relation's file may leave out the truthiness, or the label too. */
function countOptional(columns: readonly Column[]): number {
  const last = columns.slice(-LABEL_COLUMNS.length);
  return last.every(({ name }, i) => name === LABEL_COLUMNS[i].name) ? LABEL_COLUMNS.length : 0;
}

export function isSql({ path, settings }: Source): boolean {
  return (settings.format ?? describeSource(path).format) === 'sql';
}

/** Adds a source's rows to a quoted table. Returns their number, unless the source is SQL. */
export async function loadSource(
  db: Connection,
  table: string,
  columns: readonly Column[],
  source: Source,
  context: LoadContext,
): Promise<number | undefined> {
  const { path, name, settings } = source;
  if (isSql(source)) return void (await runSql(db, source, context));
  const { script, format } = describeSource(path);
  const rejects = new Rejects(context.folder, path, context.onStderr);
  const rows = readSource(
    script ? { name, bytes: scriptOutput(source, context) } : { name, path },
    columns,
    {
      ...settings,
      format: (settings.format ?? format) as ReadSettings['format'],
      optionalColumns: countOptional(columns),
      onBadRow: settings.skipBadRows ? rejects.add : undefined,
      onNote: context.onStderr,
      onProgress: ({ rows, bytes, totalBytes }) =>
        context.onProgress({
          unit: 'rows',
          done: rows,
          fraction: totalBytes && bytes / totalBytes,
        }),
    },
  );
  const { skip, signal } = context;
  try {
    return await copyIn(db, `${table} (${columnList(columns)})`, skip?.rest(rows) ?? rows, signal);
  } catch (cause) {
    const failure = copyFailure(cause);
    if (!failure) throw cause;
    const column = failure.column ? ` column ${failure.column}:` : '';
    throw new UserError(
      `${name}:${rows.lineOfRow((skip?.rows ?? 0) + failure.row)}:${column} ${describeError(cause)}`,
      {
        cause,
      },
    );
  } finally {
    rejects.close();
  }
}
