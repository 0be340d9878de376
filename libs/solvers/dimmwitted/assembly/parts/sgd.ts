// Stochastic gradient descent. For each row: model += step * pull(row . model) * row, where `pull`
// is minus the derivative of the loss.
import {
  addLine,
  addProduct,
  dot,
  lineBytes,
  lineCount,
  placeOf,
  startOf,
  valueAt,
  values,
} from './lines';
import { pull } from './losses';

/** (a[0] + a[1], b[0] + b[1]) */
function totals(a: v128, b: v128): v128 {
  return f64x2.add(v128.shuffle<f64>(a, b, 0, 2), v128.shuffle<f64>(a, b, 1, 3));
}

/**
 * Step i, for i from `from` up to `to`, takes row i of each quarter of the data, which is padded
 * with zero rows to a multiple of four. The CPU prefetches four sequential streams far better than
 * four neighbouring rows. One pass over the model adds the previous four rows to it and scores the
 * next four.
 */
export function denseSgd(
  loss: i32,
  from: usize,
  to: usize,
  model: usize,
  targets: usize,
  step: f64,
): void {
  const bytes = lineBytes;
  const quarter = (lineCount + 3) >> 2;
  const gap = quarter * bytes;
  const zero = f64x2.splat(0);
  const steps = f64x2.splat(step);
  let pull0 = zero;
  let pull1 = zero;
  let pull2 = zero;
  let pull3 = zero;
  let last = values + from * bytes;
  for (let row = from; row < to; row++) {
    const next = values + row * bytes;
    let score0 = zero;
    let score1 = zero;
    let score2 = zero;
    let score3 = zero;
    for (let at: usize = 0; at < bytes; at += 16) {
      const a = last + at;
      const b = a + 2 * gap;
      const first = addProduct(f64x2.mul(pull0, v128.load(a)), pull1, v128.load(a + gap));
      const second = addProduct(f64x2.mul(pull2, v128.load(b)), pull3, v128.load(b + gap));
      const weights = f64x2.add(v128.load(model + at), f64x2.add(first, second));
      v128.store(model + at, weights);
      const c = next + at;
      const d = c + 2 * gap;
      score0 = addProduct(score0, weights, v128.load(c));
      score1 = addProduct(score1, weights, v128.load(c + gap));
      score2 = addProduct(score2, weights, v128.load(d));
      score3 = addProduct(score3, weights, v128.load(d + gap));
    }
    const skip = quarter << 3;
    const t0 = targets + (row << 3);
    const t2 = t0 + 2 * skip;
    const low = f64x2.mul(steps, inline.always(pull(loss, totals(score0, score1), t0, t0 + skip)));
    const high = f64x2.mul(steps, inline.always(pull(loss, totals(score2, score3), t2, t2 + skip)));
    pull0 = v128.shuffle<f64>(low, low, 0, 0);
    pull1 = v128.shuffle<f64>(low, low, 1, 1);
    pull2 = v128.shuffle<f64>(high, high, 0, 0);
    pull3 = v128.shuffle<f64>(high, high, 1, 1);
    last = next;
  }
  addLine(to - 1, f64x2.extract_lane(pull0, 0), model);
  addLine(to - 1 + quarter, f64x2.extract_lane(pull1, 0), model);
  addLine(to - 1 + 2 * quarter, f64x2.extract_lane(pull2, 0), model);
  addLine(to - 1 + 3 * quarter, f64x2.extract_lane(pull3, 0), model);
}

/** Each weight that a row touches is also divided by 1 + step * its penalty. */
export function sparseSgd(
  loss: i32,
  from: usize,
  to: usize,
  model: usize,
  targets: usize,
  step: f64,
  penalties: usize,
): void {
  for (let row = from; row < to; row++) {
    const target = targets + (row << 3);
    const pulls = pull(loss, f64x2.splat(dot(row, model)), target, target);
    const factor = step * f64x2.extract_lane(pulls, 0);
    for (let entry = startOf(row), end = startOf(row + 1); entry < end; entry++) {
      const place = placeOf(entry);
      const weight = load<f64>(model + place) + factor * valueAt(entry);
      store<f64>(model + place, weight / (1 + step * load<f64>(penalties + place)));
    }
  }
}
