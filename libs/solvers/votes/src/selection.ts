import { fitChanges, VARIANCES, type Changes, type Variances } from './changes.js';
import { effectiveShare } from './classes.js';
import type { LabelledFact } from './facts.js';
import { softmax, sum } from './log-odds.js';

/** This many drawn labels fix the base rates by themselves. */
const ENOUGH_DRAWN = 100;
/** With fewer labels than this, how they look says less of how they were chosen. */
const ENOUGH_TO_TELL = 60;

/** The log prior of labels being chosen blindly, for their class, and for being mistakes. */
const LOG_PRIORS = {
  /** The model says of their facts what it says of any. */
  uniform: [0, -7, -9],
  /** Their facts lean, by the model, towards the classes of which they have too many. */
  leaning: [-8, 0, -1],
  /** They stand out in another way, as when someone labels the top of a list. */
  other: [0, -2, -2],
};

function appearance(
  { design, classes = [], usual }: Changes,
  labelled: readonly LabelledFact[],
  facts: readonly number[],
): keyof typeof LOG_PRIORS {
  const statistics = (states: readonly string[], shares: readonly number[]): number[] => [
    ...classes.map((name) => shares[states.indexOf(name)]),
    sum(shares.map((p) => p * p)),
  ];
  const meanOver = (own: (fact: number) => number[]): number[] => {
    const rows = facts.map((fact) => statistics(labelled[fact].states, own(fact)));
    return rows[0].map((_, k) => sum(rows.map((row) => row[k])) / rows.length);
  };
  const ofFact = (all: number[], fact: number): number[] =>
    all.slice(design.stateStarts[fact], design.stateStarts[fact + 1]);
  const said = meanOver((fact) => softmax(ofFact(design.offsets, fact)));
  const judged = meanOver((fact) =>
    ofFact(design.targets, fact).map((possible, _, all) => possible / sum(all)),
  );

  const rows = usual.map(({ states, chances }) => statistics(states, chances));
  const size = sum(usual.map(({ count }) => count));
  const average = (of: (row: number[]) => number): number =>
    sum(rows.map((row, at) => of(row) * usual[at].count)) / size;
  const noise = 1 / facts.length + 1 / (effectiveShare(usual) * size);
  let [uniform, lean] = [true, 0];
  said.forEach((seen, k) => {
    const mean = average((row) => row[k]);
    const variance = average((row) => (row[k] - mean) ** 2);
    // A gap must be three standard errors, and not slight.
    if ((seen - mean) ** 2 > variance * (9 * noise + 0.02) + 1e-9) uniform = false;
    if (k < classes.length) lean += (seen - mean) * (judged[k] - seen);
  });
  return uniform ? 'uniform' : lean > 0 ? 'leaning' : 'other';
}

/**
 * Judges whether those of some labels that were not drawn were chosen for their answer. If so, what
 * they say of the base rates, or of how often the model is wrong, goes to parameters of its own.
 * Returns the priors for the fit, its start, and the labels on which priors can be compared.
 */
export function allowForSelection(
  changes: Changes,
  labelled: readonly LabelledFact[],
  facts: readonly number[],
): { variances: Variances; start?: Float64Array; telling: readonly number[] } {
  const blind = { ...VARIANCES, selectedClass: 0, selectedMistake: 0 };
  const undrawn = facts.filter((fact) => !labelled[fact].drawn);
  if (undrawn.length === 0) return { variances: blind, telling: facts };

  const { selectedClass, selectedMistake, baseRate, sharpness, voteScale } = VARIANCES;
  const sureness = Math.min(1, undrawn.length / ENOUGH_TO_TELL);
  const logPriors = LOG_PRIORS[appearance(changes, labelled, undrawn)].map((log) => log * sureness);
  const accounts = [
    { selectedClass: 0, selectedMistake: 0 },
    { selectedClass, selectedMistake: 0 },
    { selectedClass, selectedMistake },
  ].map((variances, at) => {
    // The model's own errors would look the same, so their variances are added.
    const { logEvidence } = fitChanges(changes, undrawn, {
      selectedClass: variances.selectedClass + baseRate,
      selectedMistake: variances.selectedMistake + sharpness + voteScale,
    });
    return { variances, merit: logPriors[at] + logEvidence };
  });
  const { variances } = accounts.reduce((best, each) => (each.merit > best.merit ? each : best));

  const drawn = facts.filter((fact) => labelled[fact].drawn);
  const telling = variances.selectedMistake > 0 ? drawn : facts;
  if (drawn.length >= ENOUGH_DRAWN) {
    return { variances: { ...blind, ...variances, selectedClass }, telling };
  }
  // They are fitted first and then held, or pushes would trade against them and move the base rates.
  return { variances: blind, start: fitChanges(changes, undrawn, variances).point, telling };
}
