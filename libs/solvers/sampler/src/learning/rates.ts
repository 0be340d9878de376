import { NO_WEIGHT } from '../factor-graph.js';
import type { Learning } from './shared-state.js';

/** The learning rate, in scaled units, of a parameter that is the only term of its slot. */
const FIRST_STEP = 0.6;

/**
 * By parameter: its learning rate, FIRST_STEP ÷ √n. Here n is the mean number of terms in its
 * slots, weighted by its squared coefficients: parameters that share a slot must each move less.
 */
export function findRates(
  { layout, design, weights }: Learning,
  weightIds: Int32Array,
): Float64Array {
  const { slotStart, values, firstValue } = layout;
  const [singles, blocks] = [design.singles.rows, design.blocks.rows];
  const squares = new Float64Array(weights.length);
  const crowd = new Float64Array(weights.length);
  for (let p = 0; p < values.length; p++) {
    const first = slotStart[p];
    const width = values[p] - firstValue[p];
    const blockTerms = blocks.start[first + 1] - blocks.start[first];
    for (let slot = first; slot < slotStart[p + 1]; slot++) {
      const [from, to] = [singles.start[slot], singles.start[slot + 1]];
      const terms = to - from + (slot < first + width ? blockTerms : 0);
      for (let term = from; term < to; term++) {
        const square = singles.coefficient[term] * singles.coefficient[term];
        squares[singles.parameter[term]] += square;
        crowd[singles.parameter[term]] += square * terms;
      }
    }
    for (let term = blocks.start[first]; term < blocks.start[first + 1]; term++) {
      const square = blocks.coefficient[term] * blocks.coefficient[term];
      for (let slot = first, w = blocks.parameter[term]; slot < first + width; slot++, w++) {
        squares[w] += square;
        crowd[w] += square * (blockTerms + singles.start[slot + 1] - singles.start[slot]);
      }
    }
  }
  for (let w = 0; w < crowd.length; w++) {
    const moves = crowd[w] > 0 && weightIds[w] !== NO_WEIGHT;
    crowd[w] = moves ? FIRST_STEP * Math.sqrt(squares[w] / crowd[w]) : 0;
  }
  return crowd;
}
