import { Random } from '#base/random';

export const MODEL_REPLICATIONS = ['single-thread', 'per-core', 'per-node', 'per-machine'];

export function toSparse(table) {
  const matrix = {
    rows: table.length,
    columns: table[0].length,
    starts: [0],
    indices: [],
    values: [],
  };
  for (const row of table) {
    row.forEach((value, column) => {
      if (value === 0) return;
      matrix.indices.push(column);
      matrix.values.push(value);
    });
    matrix.starts.push(matrix.values.length);
  }
  return matrix;
}

export function toTable({ rows, columns, starts, indices, values }) {
  return Array.from({ length: rows }, (_, row) => {
    const dense = new Array(columns).fill(0);
    for (let at = starts[row]; at < starts[row + 1]; at++) dense[indices[at]] = values[at];
    return dense;
  });
}

/** The data of DimmWitted's tutorial. No model has a mean logistic loss under about 0.5004. */
export function tutorialData() {
  const random = new Random(7);
  const [rows, columns] = [100_000, 101];
  const values = new Float64Array(rows * columns).fill(1);
  for (let row = 1; row <= rows; row++) if (random.next() > 0.8) values[row * columns - 1] = 0;
  return { rows, columns, values };
}

/** Rows with noisy labels of 0 and 1, sorted by label, as real files often are. */
export function noisyTable({ rows, features, density = 1, seed = 1 }) {
  const random = new Random(seed);
  const around0 = () => 2 * random.next() - 1;
  const truth = Array.from({ length: features }, around0);
  return Array.from({ length: rows }, () => {
    const row = truth.map(() => (random.next() < density ? around0() : 0));
    const score = row.reduce((sum, value, at) => sum + value * truth[at], 0.3 + around0());
    return [...row, score > 0 ? 1 : 0];
  }).sort((a, b) => a[features] - b[features]);
}
