import { designChanges, fitChanges, type Changes, type Variances } from './changes.js';
import type { LabelledFact, SampledFact, Scores } from './facts.js';
import { clamp, logSoftmax, sum } from './log-odds.js';
import { assess } from './regression.js';
import { allowForSelection } from './selection.js';
import type { Weights } from './weights.js';

const FOLDS = 5;
const INNER_FOLDS = 3;
/** How many labels priors are chosen on: from `ample` to `most`, as many as have `terms` terms. */
const TUNING = { least: 30, ample: 500, most: 3000, terms: 100_000 };
/** A prior's variance is multiplied or divided by this, up to so many times. */
const STEP = { factor: 5, up: 3, down: 2 };

/** Priors, with each inner fold's fit under them, and each label's loss when held out. */
interface Trial {
  readonly variances: Variances;
  readonly points: Float64Array[];
  readonly losses: number[];
}

/** Whether held-out labels' losses are lower than before, by half a nat and a standard error. */
function isBetter(losses: readonly number[], before: readonly number[]): boolean {
  const gains = losses.map((loss, at) => before[at] - loss);
  return sum(gains) > 0.5 + Math.sqrt(sum(gains.map((gain) => gain * gain)));
}

/** Widens or narrows the priors of the features and of the voters, by cross-validation. */
function tune(
  changes: Changes,
  facts: readonly number[],
  usual: Variances,
  start?: Float64Array,
): Variances {
  const { design, kinds } = changes;
  function trial(variances: Variances, starts: (Float64Array | undefined)[]): Trial {
    const losses: number[] = [];
    const points = starts.map((start, fold) => {
      const kept = facts.filter((_, at) => at % INNER_FOLDS !== fold);
      const held = facts.filter((_, at) => at % INNER_FOLDS === fold);
      const { point } = fitChanges(changes, kept, variances, { start, tolerance: 0.2 });
      losses.push(...assess({ design, targets: 'possible', facts: held }, point).losses);
      return point;
    });
    return { variances, points, losses };
  }
  let best = trial(
    usual,
    Array.from({ length: INNER_FOLDS }, () => start),
  );
  for (const group of [['push', 'confusion'], ['feature']] as const) {
    if (!kinds.includes(group[0])) continue;
    const from = best;
    for (const [factor, steps] of [
      [STEP.factor, STEP.up],
      [1 / STEP.factor, STEP.down],
    ]) {
      if (best !== from) break;
      for (let step = 0; step < steps; step++) {
        const variances = { ...best.variances };
        for (const kind of group) variances[kind]! *= factor;
        const next = trial(variances, best.points);
        if (!isBetter(next.losses, best.losses)) break;
        best = next;
      }
    }
  }
  return best.variances;
}

/**
 * Corrects and calibrates the weights by people's labels. `shifts[i][state]` is what to add to a
 * labelled fact's log-probability to get the one from a fit that never saw the labels of its fold.
 */
export function correct(
  weights: Weights,
  labelled: readonly LabelledFact[],
  sample: readonly (SampledFact & Scores)[],
): { weights: Weights; shifts: number[][] } {
  if (labelled.length === 0) return { weights, shifts: [] };
  const changes = designChanges(weights, labelled, sample);
  const { design, kinds } = changes;
  const all = [...labelled.keys()].sort((a, b) => labelled[a].hash - labelled[b].hash);
  const affordable = (TUNING.terms * labelled.length) / design.values.length;
  const tuningLabels = Math.floor(clamp(affordable, TUNING.ample, TUNING.most));

  function learnFrom(facts: readonly number[]): Float64Array {
    const { variances, start, telling } = allowForSelection(changes, labelled, facts);
    const some = telling.slice(0, tuningLabels);
    const tuned = some.length < TUNING.least ? variances : tune(changes, some, variances, start);
    const { point } = fitChanges(changes, facts, tuned, { start });
    return point.map((change, id) => (kinds[id].startsWith('selected') ? 0 : change));
  }

  const added = new Float64Array(design.offsets.length);
  function logProbabilities(fact: number, point: Float64Array): number[] {
    design.multiply(fact, point, added);
    const first = design.stateStarts[fact];
    return logSoftmax(
      labelled[fact].states.map((_, at) => design.offsets[first + at] + added[first + at]),
    );
  }

  const foldOf = (fact: number): number => labelled[fact].hash % FOLDS;
  const without = Array.from({ length: FOLDS }, (_, fold) =>
    learnFrom(all.filter((fact) => foldOf(fact) !== fold)),
  );
  const point = learnFrom(all);
  const shifts = labelled.map((_, fact) => {
    const full = logProbabilities(fact, point);
    return logProbabilities(fact, without[foldOf(fact)]).map((log, state) => log - full[state]);
  });
  return { weights: changes.weightsAt(point), shifts };
}
