import { Readable } from 'node:stream';
import { copyIn, type Connection } from '#base/database';
import { analyze } from '#store/incremental';

const CHUNK_LENGTH = 1 << 16;

/** Fills a new table, which lasts until the transaction ends, with rows of numbers. */
export async function copyNumbers(
  db: Connection,
  table: string,
  columns: string,
  rows: Iterable<readonly number[]>,
): Promise<void> {
  function* chunks(): Generator<Buffer> {
    let text = '';
    for (const row of rows) {
      text += `${row.join('\t')}\n`;
      if (text.length < CHUNK_LENGTH) continue;
      yield Buffer.from(text);
      text = '';
    }
    if (text) yield Buffer.from(text);
  }
  await db.query(`CREATE TEMP TABLE ${table} (${columns}) ON COMMIT DROP`);
  await copyIn(db, table, Readable.from(chunks()));
  // Roughly, however large: these tables are only joined by position, so a small sample will do.
  await analyze(db, table, { roughly: true });
}
