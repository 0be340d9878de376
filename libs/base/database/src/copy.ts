import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import copyStreams from 'pg-copy-streams';
import type { CopyText } from '#base/sql';
import type { Connection } from './connect.js';

/**
 * Streams rows into `target`, a quoted table with an optional column list. Returns the row count.
 */
export async function copyIn(
  db: Connection,
  target: string,
  rows: CopyText,
  signal?: AbortSignal,
): Promise<number> {
  const copy = db.query(copyStreams.from(`COPY ${target} FROM STDIN`));
  await pipeline(rows, copy, { signal });
  return copy.rowCount;
}

/** The 1-based row, and perhaps the column, that the server refused in a `copyIn`. */
export function copyFailure(error: unknown): { row: number; column?: string } | undefined {
  if (!(error instanceof pg.DatabaseError) || !/^2[23]/.test(error.code ?? '')) return undefined;
  const [, row, column] =
    /^COPY .*?, line (\d+)(?:, column (.*?):)?/m.exec(error.where ?? '') ?? [];
  return row ? { row: Number(row), column } : undefined;
}

/**
 * Streams the output of a `COPY … TO STDOUT`. A reader that stops early closes the connection,
 * because the protocol has no other way out of a copy.
 */
export async function* copyStatement(db: Connection, statement: string): AsyncGenerator<Buffer> {
  let abandoned = true;
  try {
    yield* db.query(copyStreams.to(statement));
    abandoned = false;
  } catch (error) {
    abandoned = false;
    throw error;
  } finally {
    if (abandoned) db.connection.stream.destroy();
  }
}

export function copyOut(db: Connection, query: string): CopyText {
  return copyStatement(db, `COPY (\n${query}\n) TO STDOUT`);
}
