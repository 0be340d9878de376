import { counted, UserError } from '#base/diagnostics';
import { checkMatrix, isSparse, type FlatMatrix, type Matrix } from '../matrix.js';
import { spanOf } from './examples.js';
import { LOSSES, type Loss } from './losses.js';

/** Plain data, which survives `JSON.stringify`. */
export interface LinearModel {
  readonly loss: Loss;
  readonly weights: readonly number[];
  readonly intercept: number;
  /** A classifier's two labels, the lower first. A score over 0 stands for the second. */
  readonly classes?: readonly [number, number];
}

/** Each row's `weights · features + intercept`, over its first `features` columns. */
export function scoreRows(model: LinearModel, matrix: FlatMatrix, features: number): Float64Array {
  const { weights, intercept } = model;
  const { rows, values } = matrix;
  const scores = new Float64Array(rows);
  for (let row = 0; row < rows; row++) {
    const { from, to, indices } = spanOf(matrix, row);
    let score = intercept;
    for (let at = from; at < to; at++) {
      const column = indices ? indices[at] : at - from;
      if (column < features) score += weights[column] * values[at];
    }
    scores[row] = score;
  }
  return scores;
}

/**
 * For each row: the probability of the higher label (`logistic`), a margin that is over 0 for the
 * higher label (`svm`), or the value (`least-squares`). The data is laid out as for `train`, and its
 * labels are not used. Dense data may leave them out; sparse data may have more or fewer features.
 */
export function predict(model: LinearModel, data: Matrix): Float64Array {
  if (!Array.isArray(model?.weights) || !Object.hasOwn(LOSSES, model.loss)) {
    throw new UserError('that is not a linear model', { hint: 'pass what `await train(…)` gives' });
  }
  const matrix = checkMatrix(data);
  let features = model.weights.length;
  if (isSparse(matrix)) features = Math.min(features, matrix.columns - 1);
  else if (matrix.columns !== features && matrix.columns !== features + 1) {
    throw new UserError(
      `the data has ${counted(matrix.columns, 'column')}, and the model ${counted(features, 'feature')}`,
      { hint: 'give the same features as in training, with or without the label' },
    );
  }
  const scores = scoreRows(model, matrix, features);
  return model.loss === 'logistic' ? scores.map((score) => 1 / (1 + Math.exp(-score))) : scores;
}
