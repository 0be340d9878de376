// Coordinate descent. Each line (see `lines.ts`) has one coordinate, and `sum` is Σ coordinate ×
// line.
//   logistic, least squares: lines are columns, coordinates are weights, and `sum` holds the rows'
//     scores (minus their targets). Minimises the rows' losses + penalty / 2 * |weights|^2.
//   SVM: coordinate descent would stall at the hinge loss's corner, so this solves the dual. Lines
//     are rows, coordinates lie in [0, 1 / penalty], and `sum` is the model. Minimises
//     |sum|^2 / 2 - Σ coordinates.
import {
  addLine,
  addProduct,
  dot,
  lineBytes,
  lineCount,
  placeOf,
  startOf,
  starts,
  total,
  valueAt,
  values,
} from './lines';
import { LOGISTIC, SVM } from './losses';
import { sigmoidOfMinus } from './sigmoid';

/**
 * For a column x: (Σ x p, Σ x² p (1 − p)) over its rows, where p = 1 / (1 + e^score). These are
 * minus the first derivative, and the second derivative, of the loss in that column's weight.
 */
function logisticTerms(column: usize, scores: usize): v128 {
  let pulls = f64x2.splat(0);
  let curves = pulls;
  const first = starts ? startOf(column) : 0;
  const end = starts ? startOf(column + 1) : lineBytes >> 3;
  const dense = values + column * lineBytes;
  for (let entry = first; entry < end; entry += 2) {
    let x: v128;
    let score: v128;
    if (!starts) {
      x = v128.load(dense + (entry << 3));
      score = v128.load(scores + (entry << 3));
    } else {
      const other = min(entry + 1, end - 1);
      x = f64x2(valueAt(entry), other > entry ? valueAt(other) : 0);
      score = f64x2(load<f64>(scores + placeOf(entry)), load<f64>(scores + placeOf(other)));
    }
    const p = inline.always(sigmoidOfMinus(score));
    const pull = f64x2.mul(x, p);
    pulls = f64x2.add(pulls, pull);
    curves = addProduct(curves, pull, f64x2.sub(x, pull));
  }
  return f64x2(total(pulls), total(curves));
}

/**
 * Newton's step, shortened so that it cannot overshoot. Over a step d the curvature grows by a
 * factor of at most e^(peak * d), and it never exceeds square / 4. Each bound gives a safe step,
 * and this returns the longer.
 */
function logisticStep(slope: f64, curvature: f64, square: f64, peak: f64, penalty: f64): f64 {
  const most = square / 4 + penalty;
  const local = Math.log1p((peak * abs(slope)) / max(curvature + penalty, most * 1e-12)) / peak;
  return copysign(max(local, abs(slope) / most), -slope);
}

/**
 * Updates the coordinates of `count` lines, listed in `order` from `first` on. `squares` and
 * `peaks` hold the lines' squared lengths and largest magnitudes. When threads share `sum` they may
 * lose each other's updates, so each also adds its own to `ownSum`. Otherwise `ownSum` is `sum`.
 */
export function descend(
  loss: i32,
  order: usize,
  first: usize,
  count: usize,
  coordinates: usize,
  sum: usize,
  ownSum: usize,
  squares: usize,
  peaks: usize,
  penalty: f64,
): void {
  for (let done: usize = 0; done < count; done++) {
    const line: usize = load<u32>(order + (((first + done) % lineCount) << 2));
    const old = load<f64>(coordinates + (line << 3));
    const square = load<f64>(squares + (line << 3));
    let next: f64;
    if (loss == SVM) next = min(max(old + (1 - dot(line, sum)) / square, 0), 1 / penalty);
    else if (square == 0) continue;
    else if (loss == LOGISTIC) {
      const terms = logisticTerms(line, sum);
      const slope = penalty * old - f64x2.extract_lane(terms, 0);
      const peak = load<f64>(peaks + (line << 3));
      next = old + logisticStep(slope, f64x2.extract_lane(terms, 1), square, peak, penalty);
    } else next = old - (dot(line, sum) + penalty * old) / (square + penalty);
    if (next == old) continue;
    store<f64>(coordinates + (line << 3), next);
    addLine(line, next - old, sum);
    if (ownSum != sum) addLine(line, next - old, ownSum);
  }
}
