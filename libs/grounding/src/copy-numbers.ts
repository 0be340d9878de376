import { Readable } from 'node:stream';
import { copyIn, copyOut, type Connection } from '#database';
import { wholeRows } from '#formats';

const CHUNK_LENGTH = 1 << 16;
const [LF, ZERO] = [10, 48];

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
  await db.query(`ANALYZE ${table}`);
}

/** Passes each row of a query of numbers to `take`, in one array that serves for all. A null is NaN. */
export async function readNumbers(
  db: Connection,
  query: string,
  take: (row: readonly number[]) => void,
): Promise<void> {
  const row: number[] = [];
  for await (const block of wholeRows(copyOut(db, query))) {
    for (let at = 0, column = 0; at < block.length; at++) {
      const start = at;
      let whole = 0;
      let isWhole = true;
      for (; block[at] > LF; at++) {
        const digit = block[at] - ZERO;
        whole = 10 * whole + digit;
        if (digit < 0 || digit > 9) isWhole = false;
      }
      row[column++] =
        isWhole && at - start < 16 ? whole : Number(block.toString('latin1', start, at));
      if (block[at] !== LF) continue;
      take(row);
      column = 0;
    }
  }
}
