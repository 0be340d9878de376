// A classifier's rows come multiplied by their labels, -1 or 1, so only least squares has targets.
import { sigmoidOfMinus } from './sigmoid';

export const LOGISTIC = 0;
export const SVM = 1;
export const LEAST_SQUARES = 2;

/**
 * Minus the derivative of the loss, at two rows' scores. `first` and `second` are the addresses of
 * their targets.
 */
export function pull(loss: i32, scores: v128, first: usize, second: usize): v128 {
  if (loss == LOGISTIC) return inline.always(sigmoidOfMinus(scores));
  const one = f64x2.splat(1);
  if (loss == SVM) return v128.and(f64x2.lt(scores, one), one);
  return f64x2.sub(f64x2(load<f64>(first), load<f64>(second)), scores);
}
