import { isBoolean, sharedClasses, effectiveShare } from './classes.js';
import type { LabelledFact, SampledFact, Scores, VotedFact } from './facts.js';
import { logSoftmax, softmax, sum } from './log-odds.js';
import { Parameters } from './parameters.js';
import { assess, Design, regress } from './regression.js';
import type { Weights } from './weights.js';

/** The prior variance of each kind of change that labels can make. */
const VARIANCES = {
  baseRate: 0.7,
  /** The factors on all that the model says, on what its votes say, and on its rules' score. */
  sharpness: 0.06,
  voteScale: 0.06,
  scoreScale: 0.15,
  push: 0.5,
  confusion: 0.15,
  feature: 0.03,
  /** How labels that were not drawn differ from the rest: in their classes, and in being mistakes. */
  selectedClass: 9,
  selectedMistake: 4,
};
type Kind = keyof typeof VARIANCES;
type Variances = Record<Kind, number>;

const FOLDS = 5;
const INNER_FOLDS = 4;
/** Priors are chosen on no more labels than this, and with fewer than the least are not chosen. */
const TUNING_LABELS = { least: 30, most: 2000 };
const TOLERANCE = 0.02;

/** The changes that labels can make to the weights, as a regression whose origin is no change. */
function designChanges(
  weights: Weights,
  labelled: readonly LabelledFact[],
  sample: readonly (SampledFact & Scores)[],
) {
  const classes = sharedClasses([...sample, ...labelled]);
  const parameters = new Parameters<Kind>();
  const before = parameters.read(weights);
  const [sharpness, voteScale, scoreScale, mistake] = (
    ['sharpness', 'voteScale', 'scoreScale', 'selectedMistake'] as const
  ).map((kind) => parameters.add(kind));
  const selected = classes?.map(() => parameters.add('selectedClass'));
  const isVote = (id: number): boolean => ['push', 'confusion'].includes(parameters.kinds[id]);

  function partsOf(fact: VotedFact & Scores) {
    return parameters.termsOf(fact, classes !== undefined).map((terms, state) => {
      const values = terms.map((id) => before[id] ?? 0);
      const score = weights.scale * fact.score[state];
      const votes = sum(values.filter((_, at) => isVote(terms[at])));
      return { terms, score, votes, total: sum(values) + score + fact.offset[state] };
    });
  }

  // Scales act on the difference from a typical fact, so that they leave the base rates alone.
  const typical = new Map(classes?.map((name) => [name, { votes: 0, score: 0 }]));
  const step = Math.ceil(sample.length / 4000);
  const some = sample.filter((_, at) => at % step === 0);
  const all = sum(some.map(({ count }) => count));
  const chances = some.map((fact) => {
    const parts = partsOf(fact);
    parts.forEach(({ votes, score }, state) => {
      const mean = typical.get(fact.states[state]);
      if (!mean) return;
      mean.votes += (votes * fact.count) / all;
      mean.score += (score * fact.count) / all;
    });
    return softmax(parts.map(({ total }) => total));
  });

  const features = new Map<number, { id: number; squares: number; uses: number }>();
  for (const { weight, value } of labelled.flatMap((fact) => fact.features)) {
    const feature = features.get(weight) ?? { id: parameters.add('feature'), squares: 0, uses: 0 };
    features.set(weight, feature);
    feature.squares += value * value;
    feature.uses += value === 0 ? 0 : 1;
  }
  /** The root mean square of a feature's values, by which it is divided so that units don't matter. */
  const unitOf = (weight: number): number => {
    const { squares, uses } = features.get(weight)!;
    return Math.sqrt(squares / uses) || 1;
  };

  const design = new Design();
  for (const fact of labelled) {
    const own = fact.states.map(() => new Map<number, number>());
    for (const { weight, state, value } of fact.features) {
      own[state].set(weight, (own[state].get(weight) ?? 0) + value);
    }
    // A Boolean's weight is on both its states. One term on the difference does for the two.
    if (isBoolean(fact.states)) {
      for (const [weight, value] of own[0]) own[1].set(weight, (own[1].get(weight) ?? 0) - value);
      own[0].clear();
    }
    const parts = partsOf(fact);
    const logs = logSoftmax(parts.map(({ total }) => total));
    const possible = new Set(fact.possible);
    parts.forEach(({ terms, votes, score, total }, state) => {
      const mean = typical.get(fact.states[state]) ?? { votes: 0, score: 0 };
      for (const id of terms) design.addTerm(id, 1);
      design.addTerm(voteScale, votes - mean.votes);
      design.addTerm(scoreScale, score - mean.score);
      design.addTerm(sharpness, votes - mean.votes + score - mean.score);
      for (const [weight, value] of own[state]) {
        design.addTerm(features.get(weight)!.id, value / unitOf(weight));
      }
      if (!fact.drawn) {
        if (selected) design.addTerm(selected[classes!.indexOf(fact.states[state])], 1);
        design.addTerm(mistake, Math.max(logs[state], -20));
      }
      // Verdicts that leave no state say nothing, like those that leave them all.
      design.endState(total, possible.size === 0 || possible.has(state) ? 1 : 0);
    });
    design.endFact(1);
  }

  function weightsAt(point: Float64Array): Weights {
    const votesBy = point[sharpness] + point[voteScale];
    const scoreBy = point[sharpness] + point[scoreScale];
    const values = Array.from(point, (change, id) => {
      return (before[id] ?? 0) * (isVote(id) ? 1 + votesBy : 1) + change;
    });
    for (const [name, { votes, score }] of typical) {
      const [state, sign] = isBoolean(classes!) ? ['true', name === 'true' ? 1 : -1] : [name, 1];
      values[parameters.baseRate(state)] -= sign * (votesBy * votes + scoreBy * score);
    }
    const added = new Map(weights.features);
    for (const [weight, { id }] of features) {
      if (point[id] !== 0) added.set(weight, (added.get(weight) ?? 0) + point[id] / unitOf(weight));
    }
    return { scale: weights.scale * (1 + scoreBy), features: added, ...parameters.write(values) };
  }

  /** Whether the model says of these labelled facts what it would of a uniform sample of them. */
  function looksUniform(facts: readonly number[]): boolean {
    const statistics = (states: readonly string[], shares: number[]): number[] => [
      sum(shares.map((p) => p * p)),
      ...(classes ?? []).map((name) => shares[states.indexOf(name)]),
    ];
    const usual = some.map(({ states }, at) => statistics(states, chances[at]));
    const seen = facts.map((at) => {
      const totals = design.offsets.slice(design.stateStarts[at], design.stateStarts[at + 1]);
      return statistics(labelled[at].states, softmax(totals));
    });
    const noise = 1 / facts.length + 1 / (effectiveShare(some) * all);
    return (usual[0] ?? []).every((_, k) => {
      const mean = sum(usual.map((each, at) => each[k] * some[at].count)) / all;
      const variance = sum(usual.map((each, at) => (each[k] - mean) ** 2 * some[at].count)) / all;
      const gap = sum(seen.map((each) => each[k])) / facts.length - mean;
      return gap ** 2 <= variance * (10 * noise + 0.02) + 1e-9;
    });
  }

  return { design, kinds: parameters.kinds, shared: !!classes, weightsAt, looksUniform };
}

type Changes = ReturnType<typeof designChanges>;

function fit(
  { design, kinds }: Changes,
  facts: readonly number[],
  byKind: Partial<Variances>,
  start?: Float64Array,
) {
  const variances = Float64Array.from(kinds, (kind) => byKind[kind] ?? 0);
  const tolerance = TOLERANCE + facts.length * 1e-5;
  return regress({ design, targets: 'possible', facts, variances }, tolerance, start);
}

/**
 * Judges whether labels that were not drawn were chosen for their answer. If so, what they say of
 * the base rates, or of how often the model is wrong, goes to parameters that are then dropped.
 */
function judgeSelection(changes: Changes, undrawn: readonly number[], drawn: number) {
  const { selectedClass, selectedMistake, baseRate, sharpness, voteScale } = VARIANCES;
  const uniform = changes.looksUniform(undrawn);
  const accounts = [
    { logPrior: uniform ? 0 : -8, selectedClass: 0, selectedMistake: 0 },
    { logPrior: uniform ? -4 : 0, selectedClass, selectedMistake: 0 },
    { logPrior: uniform ? -6 : -1, selectedClass, selectedMistake },
  ].map(({ logPrior, ...variances }) => {
    const { logEvidence } = fit(changes, undrawn, {
      selectedClass: variances.selectedClass + baseRate / 2,
      selectedMistake: variances.selectedMistake + sharpness + voteScale,
    });
    return { variances, merit: logPrior + logEvidence };
  });
  const { variances } = accounts.reduce((best, each) => (each.merit > best.merit ? each : best));
  // Enough drawn labels fix the base rates themselves, so nothing is lost by doubting the others.
  return drawn >= 100 ? { ...variances, selectedClass } : variances;
}

/** Widens or narrows the priors of the voters and of the features, by cross-validation. */
function tune(changes: Changes, facts: readonly number[], usual: Variances): Variances {
  const starts: Float64Array[] = [];
  const heldOutLoss = (variances: Variances): number => {
    let loss = 0;
    for (let fold = 0; fold < INNER_FOLDS; fold++) {
      const kept = facts.filter((_, at) => at % INNER_FOLDS !== fold);
      const held = facts.filter((_, at) => at % INNER_FOLDS === fold);
      starts[fold] = fit(changes, kept, variances, starts[fold]).point;
      loss += assess(
        { design: changes.design, targets: 'possible', facts: held },
        starts[fold],
      ).loss;
    }
    return loss;
  };
  let best = { variances: usual, loss: heldOutLoss(usual) };
  for (const group of [['feature'], ['push', 'confusion']] as const) {
    if (!changes.kinds.includes(group[0])) continue;
    for (const factor of [4, 1 / 4]) {
      const from = best;
      for (let steps = 0; steps < (factor > 1 ? 4 : 2); steps++) {
        const variances = { ...best.variances };
        for (const kind of group) variances[kind] *= factor;
        const loss = heldOutLoss(variances);
        // A small gain may be chance.
        if (loss > best.loss - 0.5) break;
        best = { variances, loss };
      }
      if (best !== from) break;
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

  function learnFrom(facts: readonly number[]): Float64Array {
    const undrawn = facts.filter((at) => !labelled[at].drawn);
    const usual = {
      ...VARIANCES,
      ...(undrawn.length > 0 && judgeSelection(changes, undrawn, facts.length - undrawn.length)),
    };
    const some = facts.slice(0, TUNING_LABELS.most);
    const variances = some.length < TUNING_LABELS.least ? usual : tune(changes, some, usual);
    const { point } = fit(changes, facts, variances);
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
