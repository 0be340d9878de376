import type { SampledFact, VotedFact } from './facts.js';

/** With more categories than this, there are too few votes on each pair to learn confusions. */
const MOST_CLASSES = 32;

export const isBoolean = (states: readonly string[]): boolean =>
  states.length === 2 && states[0] === 'false' && states[1] === 'true';

/** The states that all the facts share. Undefined if each has its own, as in entity linking. */
export function sharedClasses(facts: readonly VotedFact[]): readonly string[] | undefined {
  const classes = facts.at(0)?.states;
  if (!classes || classes.length < 2 || classes.length > MOST_CLASSES) return undefined;
  const same = ({ states }: VotedFact): boolean =>
    states.length === classes.length &&
    states.every((state, at) => state === classes[at] || classes.includes(state));
  return facts.every(same) ? classes : undefined;
}

/** Multiplies the facts' counts so that they sum to the effective size of the sample (Kish's). */
export function effectiveShare(facts: readonly SampledFact[]): number {
  const squares = facts.reduce((total, { count }) => total + count * count, 0);
  return facts.reduce((total, { count }) => total + count, 0) / (squares || 1);
}
