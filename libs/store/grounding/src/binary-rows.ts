import { copyStatement, type Connection } from '#base/database';

// A binary COPY has a header, then for each row a 2-byte count of fields, and for each field its
// 4-byte length and its big-endian value. It ends with 2 more bytes.
export const HEADER_BYTES = 19;
const BLOCK_BYTES = 64 * 1024;

/** The size of a row whose fields each have an 8-byte value. */
export const rowBytes = (fields: number): number => 2 + 12 * fields;

/** Where a field's value starts in its row. */
export const fieldAt = (field: number): number => 6 + 12 * field;

/** The value of a bigint field that fits in 32 bits, in the row that starts at `row`. */
export const smallNumberAt = (block: DataView, row: number, field: number): number =>
  block.getInt32(row + fieldAt(field) + 4);

/** A query's rows, in blocks. Each of its fields must be a bigint or a float8, and never null. */
export async function* binaryRows(
  db: Connection,
  query: string,
  fields: number,
): AsyncGenerator<DataView> {
  let [held, size, skip]: [Buffer[], number, number] = [[], 0, HEADER_BYTES];
  const takeWholeRows = (): DataView => {
    const bytes = Buffer.concat(held).subarray(skip);
    const whole = bytes.length - (bytes.length % rowBytes(fields));
    [held, size, skip] = [[bytes.subarray(whole)], 0, 0];
    return new DataView(bytes.buffer, bytes.byteOffset, whole);
  };
  for await (const chunk of copyStatement(db, `COPY (\n${query}\n) TO STDOUT (FORMAT binary)`)) {
    held.push(chunk);
    if ((size += chunk.length) >= BLOCK_BYTES) yield takeWholeRows();
  }
  yield takeWholeRows();
}
