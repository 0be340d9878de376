import { spanOf, type Examples } from './examples.js';
import { DENSE_BATCH, type Arena, type Lines } from './kernels.js';

export interface Packing {
  readonly by: 'row' | 'column';
  /** Each row's index after shuffling. */
  readonly places?: Uint32Array;
  /** What each column is multiplied by. */
  readonly scales?: Float64Array;
}

/** A reusable buffer for one row's nonzero features and intercept, scaled and signed. */
class RowFeatures {
  readonly columns: Uint32Array;
  readonly values: Float64Array;
  length = 0;

  constructor(
    private readonly examples: Examples,
    private readonly scales: Float64Array = examples.peaks.map(() => 1),
  ) {
    this.columns = new Uint32Array(scales.length);
    this.values = new Float64Array(scales.length);
  }

  read(row: number): this {
    const { columns, values, scales } = this;
    const { matrix, intercept, classes, labels } = this.examples;
    const { from, to, indices } = spanOf(matrix, row);
    const sign = classes ? labels[row] : 1;
    const raw = matrix.values;
    const last = matrix.columns - 1;
    let length = 0;
    for (let at = from; at < to; at++) {
      const column = indices ? indices[at] : at - from;
      if (column === last || raw[at] === 0) continue;
      columns[length] = column;
      values[length++] = sign * scales[column] * raw[at];
    }
    columns[length] = last;
    values[length] = sign;
    this.length = intercept ? length + 1 : length;
    return this;
  }
}

/**
 * Copies the features to the kernels' memory, in dense or sparse form, whichever is smaller. A
 * classifier's rows are multiplied by their labels. Also returns the lines' squared lengths.
 */
export function packLines(
  arena: Arena,
  examples: Examples,
  { by, places, scales }: Packing,
): { lines: Lines; squares: Float64Array } {
  const { matrix, counts } = examples;
  const byRow = by === 'row';
  const [count, length] = byRow ? [matrix.rows, matrix.columns] : [matrix.columns, matrix.rows];
  const width = length + (length % 2);
  const entries = counts.reduce((sum, each) => sum + each, 0);
  const dense = 8 * count * length <= 12 * entries;
  const padded = byRow ? DENSE_BATCH * Math.ceil(count / DENSE_BATCH) : count;
  const values = arena.doubles(dense ? padded * width : entries);
  const squares = arena.doubles(count);
  const sparse = dense
    ? undefined
    : { starts: arena.integers(count + 1), indices: arena.integers(entries) };
  const features = new RowFeatures(examples, scales);
  if (sparse) {
    const { starts } = sparse;
    if (!byRow) starts.set(counts, 1);
    for (let row = 0; byRow && row < count; row++) {
      starts[(places?.[row] ?? row) + 1] = features.read(row).length;
    }
    for (let line = 0; line < count; line++) starts[line + 1] += starts[line];
  }
  const next = Uint32Array.from(sparse?.starts ?? []);

  function put({ columns, values: given, length }: RowFeatures, place: number): void {
    for (let at = 0; at < length; at++) {
      const line = byRow ? place : columns[at];
      const index = byRow ? columns[at] : place;
      squares[line] += given[at] * given[at];
      if (sparse) sparse.indices[next[line]] = index;
      values[sparse ? next[line]++ : line * width + index] = given[at];
    }
  }

  for (let row = 0; row < matrix.rows; row++) put(features.read(row), places?.[row] ?? row);
  return { lines: { memory: arena.memory, count, width, values, sparse }, squares };
}
