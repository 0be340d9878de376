import { copyStatement, select, type Connection } from '#base/database';
import { quoteText } from '#base/sql';
import { pack, unpack, type ShardStore } from '#solvers/sampler';
import { fieldAt, HEADER_BYTES } from '../binary-rows.js';
import { shardTable } from './shard-tables.js';

const CHUNK_BYTES = 1 << 20;

/** In a binary COPY, what comes before the bytes of a row of one field. */
const ROW_HEADER = fieldAt(0);

/** Stores the values that a task's shards exchange, in chunks, inside the caller's transaction. */
export class TableStore implements ShardStore {
  private readonly table: string;

  constructor(
    private readonly db: Connection,
    task: string,
  ) {
    this.table = shardTable(task, 'values');
  }

  async put(name: string, value: object): Promise<void> {
    const { db, table } = this;
    await db.query(`DELETE FROM ${table} WHERE name = $1`, [name]);
    const pieces = pack(value);
    const size = pieces.reduce((sum, { length }) => sum + length, 0);
    const bytes = Buffer.allocUnsafe(Math.min(size, CHUNK_BYTES));
    let [chunk, filled] = [0, 0];
    const flush = async (): Promise<void> => {
      const row = [name, chunk++, bytes.subarray(0, filled)];
      await db.query(`INSERT INTO ${table} VALUES ($1, $2, $3)`, row);
      filled = 0;
    };
    for (let piece of pieces) {
      while (piece.length > 0) {
        const taken = piece.subarray(0, CHUNK_BYTES - filled);
        bytes.set(taken, filled);
        filled += taken.length;
        piece = piece.subarray(taken.length);
        if (filled === CHUNK_BYTES) await flush();
      }
    }
    if (filled > 0) await flush();
  }

  /** Reads by a binary COPY, since a plain query would send the bytes as hex, at twice the size. */
  async get<Value>(name: string): Promise<Value> {
    const rows = `FROM ${this.table} WHERE name = ${quoteText(name)}`;
    const [{ size }] = await select<{ size: number | null }>(
      this.db,
      `SELECT sum(length(bytes))::float8 AS size ${rows}`,
    );
    if (size === null) throw new Error(`${this.table} has no ${name}`);
    const bytes = new Uint8Array(new SharedArrayBuffer(size));
    let [filled, toSkip] = [0, HEADER_BYTES + ROW_HEADER];
    const copy = `COPY (SELECT bytes ${rows} ORDER BY chunk) TO STDOUT (FORMAT binary)`;
    for await (let piece of copyStatement(this.db, copy)) {
      while (piece.length > toSkip && filled < size) {
        const room = Math.min(CHUNK_BYTES - (filled % CHUNK_BYTES), size - filled);
        const taken = piece.subarray(toSkip, toSkip + room);
        bytes.set(taken, filled);
        filled += taken.length;
        piece = piece.subarray(toSkip + taken.length);
        toSkip = taken.length === room ? ROW_HEADER : 0;
      }
      toSkip -= piece.length;
    }
    return unpack(bytes.buffer);
  }
}
