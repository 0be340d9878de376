import { effectiveShare, sharedClasses } from './classes.js';
import type { SampledFact, Scores } from './facts.js';
import { softLabel, type LabelModel } from './label-model.js';
import { clamp, sum } from './log-odds.js';
import { Parameters } from './parameters.js';
import { Design, regress } from './regression.js';
import type { Weights } from './weights.js';

/** The priors are weak, since the targets are not noisy. They only say which weight moves first. */
const VARIANCES = { baseRate: 100, push: 100, confusion: 2 };
/** Where facts have their own categories, few share each one, so its base rate is held near 0. */
const OPEN_BASE_RATE = 0.1;
const LEAST_SCALE = 0.4;
const LARGEST_SCALE = 3;
/**
 * Rules that restate the voters take over a share of their pushes. Up to `little`, the rules are
 * scaled up in full; from `most` on, not at all.
 */
const RESTATED = { little: 0.25, most: 0.55 };
/** A voter with this push keeps some share of it, so that `explain` shows it on the right side. */
const STRONG_PUSH = 1;
const KEPT_PUSH = 0.15;

/**
 * Soft labels vary less than the truth, so rules that were trained on them are too timid. This is
 * Var(truth) ÷ Var(soft label), which undoes that if the rules' evidence is their own.
 */
function attenuation(model: LabelModel, facts: readonly SampledFact[], shared: boolean): number {
  const means = new Map<string, number>();
  let [all, sureness, guessed] = [0, 0, 0];
  for (const fact of facts) {
    const label = softLabel(model, fact);
    if (!label) continue;
    all += fact.count;
    guessed += fact.count / label.length;
    label.forEach((p, state) => {
      sureness += fact.count * p * p;
      if (shared)
        means.set(fact.states[state], (means.get(fact.states[state]) ?? 0) + fact.count * p);
    });
  }
  if (shared) guessed = sum([...means.values()].map((mass) => mass ** 2)) / all;
  return sureness > guessed ? (all - guessed) / (sureness - guessed) : 1;
}

/**
 * Joins the votes and the app's learned rules in one linear model, with no labels. The rules' score
 * is held fixed, and the pushes are fitted so that each voter's facts average what the label model
 * says. So whatever the rules restate of a voter is taken off its push, and is not counted twice.
 */
export function combine(model: LabelModel, facts: readonly (SampledFact & Scores)[]): Weights {
  const shared = sharedClasses(facts) !== undefined;
  const share = effectiveShare(facts);
  const parameters = new Parameters();
  const design = new Design();
  for (const fact of facts) {
    const posterior = model.posterior(fact);
    parameters.termsOf(fact, shared).forEach((terms, state) => {
      for (const parameter of terms) design.addTerm(parameter, 1);
      design.endState(0, posterior[state]);
    });
    design.endFact(share * fact.count);
  }
  const variances = Float64Array.from(parameters.kinds, (kind) =>
    kind === 'baseRate' && !shared ? OPEN_BASE_RATE : VARIANCES[kind],
  );
  const problem = { design, targets: 'shares', facts: [...facts.keys()], variances } as const;
  function fitAt(scale: number, start?: Float64Array): Float64Array {
    let at = 0;
    for (const { score, offset } of facts) {
      score.forEach((each, state) => (design.offsets[at++] = scale * each + offset[state]));
    }
    return regress(problem, 0.01 + facts.length * 1e-5, start).point;
  }

  const weightsAt = (scale: number, point: Float64Array): Weights => ({
    scale,
    features: new Map(),
    ...parameters.write(point),
  });

  const [first] = facts;
  const scored = facts.some(({ score }) => score.some((each, at) => each !== first.score[at]));
  if (!scored) return weightsAt(1, fitAt(1));

  const alone = fitAt(0);
  const uses = new Float64Array(alone.length);
  for (const { votes, count } of facts)
    for (const vote of votes) uses[parameters.push(vote)] += count;
  const pushes = [...alone.keys()].filter((id) => uses[id] > 0);
  const strong = pushes.filter((id) => Math.abs(alone[id]) > STRONG_PUSH);
  let scale = clamp(attenuation(model, facts, shared), 1, LARGEST_SCALE);
  let point = fitAt(scale);
  function rescale(wanted: number): void {
    if (!(wanted < scale)) return;
    const start = point.map((value, id) => alone[id] + (wanted / scale) * (value - alone[id]));
    [scale, point] = [wanted, fitAt(wanted, start)];
  }

  // Evidence of the rules' own leaves the pushes as they were. What is taken off them is restated,
  // and enlarging that would only enlarge its noise.
  const overlapWith = (other: Float64Array): number =>
    sum(pushes.map((id) => uses[id] * alone[id] * other[id]));
  const restated = 1 - overlapWith(point) / overlapWith(alone);
  const own = (RESTATED.most - restated) / (RESTATED.most - RESTATED.little);
  if (own < 1) rescale(1 + (scale - 1) * Math.max(0, own));

  for (let tries = 0; tries < 2; tries++) {
    const taken = strong.reduce((most, id) => Math.max(most, 1 - point[id] / alone[id]), 0);
    if (taken > 1 - KEPT_PUSH / 2)
      rescale(Math.max(LEAST_SCALE, (scale * (1 - KEPT_PUSH)) / taken));
  }
  return weightsAt(scale, point);
}
