import type { Replication } from '../replication.js';
import type { Loss } from './losses.js';

/** `train`'s options, with the defaults filled in. */
export interface Training extends Replication {
  readonly loss: Loss;
  readonly l2: number;
  readonly epochs: number;
  readonly seed: number;
  readonly threads: number;
}

/** What a training method returns. The last of `weights` is the intercept. */
export interface Solution {
  readonly weights: Float64Array;
  readonly epochs: number;
  readonly converged?: boolean;
}

export function identityOrder(order: Uint32Array): Uint32Array {
  for (let at = 0; at < order.length; at++) order[at] = at;
  return order;
}
