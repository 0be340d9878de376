import type { Learning } from '../../learning/shared-state.js';
import { UNLABELLED } from '../../solve/labels.js';

/**
 * An unlabelled variable adds less curvature, since it affects the loss only through neighbours.
 */
const UNLABELLED_SHARE = 0.1;

/** Visits every entry of the design matrix, with the position whose slot it is in. */
function forEachEntry(
  { layout, design }: Learning,
  visit: (p: number, slot: number, parameter: number, coefficient: number) => void,
): void {
  const { slotStart, values } = layout;
  const [singles, blocks] = [design.singles.rows, design.blocks.rows];
  for (let p = 0; p < values.length; p++) {
    const first = slotStart[p];
    for (let slot = first; slot < slotStart[p + 1]; slot++) {
      for (let term = singles.start[slot]; term < singles.start[slot + 1]; term++) {
        visit(p, slot, singles.parameter[term], singles.coefficient[term]);
      }
    }
    for (let term = blocks.start[first]; term < blocks.start[first + 1]; term++) {
      for (let a = 0; a < values[p]; a++) {
        visit(p, first + a, blocks.parameter[term] + a, blocks.coefficient[term]);
      }
    }
  }
}

/** Adds to the fixed potentials those that these parameters give. */
export function addPotentials(learning: Learning, parameters: Float64Array): void {
  const { fixed } = learning.design;
  forEachEntry(learning, (_, slot, parameter, coefficient) => {
    fixed[slot] += parameters[parameter] * coefficient;
  });
}

/** By parameter: a guess at the loss's second derivative, from how much each statistic can vary. */
export function findCurvature(learning: Learning): Float64Array {
  const { layout, labels, weights } = learning;
  const curvature = new Float64Array(weights.length);
  forEachEntry(learning, (p, _, parameter, coefficient) => {
    const share = labels[p] === UNLABELLED ? UNLABELLED_SHARE : 1;
    curvature[parameter] += (share * coefficient * coefficient) / (2 * layout.values[p]);
  });
  return curvature;
}
