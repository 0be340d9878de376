import { UserError } from '#base/diagnostics';
import { isSparse, type FlatMatrix } from '../matrix.js';
import { checkFits } from './kernels.js';
import type { Loss } from './losses.js';

/** Sums of the squares of larger values could overflow. */
const LARGEST_VALUE = 1e100;

/** Data whose last column is the label, with the statistics of it that training needs. */
export interface Examples {
  readonly matrix: FlatMatrix;
  /** Whether to fit an intercept. Its feature, always 1, takes the place of the label's column. */
  readonly intercept: boolean;
  /** For a classifier, -1 or 1. */
  readonly labels: Float64Array;
  readonly classes?: readonly [number, number];
  /** For each column, how many of its values are not 0, and their largest magnitude. */
  readonly counts: Uint32Array;
  readonly peaks: Float64Array;
}

/** Where a row's values start and end. Value `at` is in column `indices?.[at] ?? at - from`. */
export function spanOf(
  matrix: FlatMatrix,
  row: number,
): { from: number; to: number; indices?: ArrayLike<number> } {
  return isSparse(matrix)
    ? { from: matrix.starts[row], to: matrix.starts[row + 1], indices: matrix.indices }
    : { from: row * matrix.columns, to: (row + 1) * matrix.columns, indices: undefined };
}

function findClasses(labels: Float64Array): [number, number] {
  const low = labels[0];
  const high = labels.find((label) => label !== low);
  if (high === undefined) {
    throw new UserError(`every row has the label ${low}, and a classifier needs two`, {
      hint: 'the label is the last column',
    });
  }
  const row = labels.findIndex((label) => label !== low && label !== high);
  if (row < 0) return low < high ? [low, high] : [high, low];
  throw new UserError(`row ${row} has a third label, ${labels[row]}, after ${low} and ${high}`, {
    hint: "the label is the last column; train one classifier for each class, or use 'least-squares'",
  });
}

export function surveyExamples(matrix: FlatMatrix, loss: Loss, intercept: boolean): Examples {
  const { rows, columns, values } = matrix;
  checkFits(3 * 8 * columns);
  const last = columns - 1;
  const labels = new Float64Array(rows);
  const counts = new Uint32Array(columns);
  const peaks = new Float64Array(columns);
  for (let row = 0; row < rows; row++) {
    const { from, to, indices } = spanOf(matrix, row);
    for (let at = from; at < to; at++) {
      const column = indices ? indices[at] : at - from;
      const size = Math.abs(values[at]);
      if (!(size <= LARGEST_VALUE)) {
        throw new UserError(`row ${row} has ${values[at]} in column ${column}`, {
          hint: `values must be numbers of a size up to ${LARGEST_VALUE}`,
        });
      }
      if (column === last) labels[row] = values[at];
      else if (size > 0) counts[column]++;
      if (size > peaks[column]) peaks[column] = size;
    }
  }
  [counts[last], peaks[last]] = intercept ? [rows, 1] : [0, 0];
  const examples = { matrix, intercept, labels, counts, peaks };
  if (loss === 'least-squares') return examples;
  const classes = findClasses(labels);
  return { ...examples, classes, labels: labels.map((label) => (label === classes[1] ? 1 : -1)) };
}
