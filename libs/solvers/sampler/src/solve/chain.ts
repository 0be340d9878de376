import type { Random } from '#base/random';
import type { Layout } from '../compile/layout.js';

/** Starts a Gibbs chain: given variables at their values, and the others at random. */
export function startChain(layout: Layout, state: Int32Array, random: Random): void {
  state.set(layout.givenState);
  for (let p = 0; p < layout.plainFrom; p++) state[p] = random.below(layout.values[p]);
}
