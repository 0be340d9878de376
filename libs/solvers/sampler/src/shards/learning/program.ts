// The pool program for learning on one shard. It works in the shard's own scaled parameters.
import { Random } from '#base/random';
import { sharedArray, type Pool } from '#base/threads';
import type { Layout } from '../../compile/layout.js';
import { NO_WEIGHT } from '../../factor-graph.js';
import { choosePrior, FOLDS } from '../../learning/choose-prior.js';
import { buildDesign, type Design } from '../../learning/design-matrix.js';
import { countUses, penaltyOf, type Penalty } from '../../learning/penalties.js';
import {
  compileForLearning,
  countLabels,
  findLabels,
  observedValues,
  shareLearning,
} from '../../learning/prepare.js';
import { findRates } from '../../learning/rates.js';
import {
  GHOST,
  RATE,
  RECORD,
  SHARE,
  TOTAL,
  WAITING,
  type Learning,
} from '../../learning/shared-state.js';
import { stoppingRules } from '../../learning/stopping.js';
import { Trainer } from '../../learning/trainer.js';
import type { LearningSettings } from '../../settings.js';
import { UNLABELLED } from '../../solve/labels.js';
import {
  findBoundary,
  findGhosts,
  importGhostValues,
  exportBoundaryValues,
  waiting,
  type Boundary,
  type Chains,
  type BoundaryValues,
} from '../boundary.js';
import { sizeOf, storable, type Shard } from '../shard.js';
import type { Subproblem, Survey } from './consensus.js';
import { addPotentials, findCurvature } from './design-sums.js';

export { createKernel } from '../../learning/program.js';

const BURN_IN = 5;

/** The part of a shard's learning that is the same in every round. */
export interface Compiled {
  readonly layout: Layout;
  readonly design: Design;
  /** By variable, ghosts included. */
  readonly labels: Int32Array;
  readonly boundary: Boundary;
  readonly size: number;
  /** By parameter. */
  readonly rates: Float64Array;
  readonly scale: Float64Array;
  readonly spread: Float64Array;
  readonly uses: Float64Array;
}

/** The optimiser's state and the Gibbs chains, which carry over from round to round. */
export type State = ReturnType<typeof stateOf>;

export type Input = { readonly settings: LearningSettings } & (
  | { readonly step: 'survey'; readonly shard: Shard }
  | { readonly step: 'choose'; readonly compiled: Compiled }
  | FitInput
);

interface FitInput {
  readonly step: 'fit';
  readonly compiled: Compiled;
  readonly state: State;
  readonly subproblem: Subproblem;
  readonly boundaryValues: readonly BoundaryValues[];
  readonly colours: number;
  readonly turn: number;
  readonly epochs: number;
  /**
   * `trial` holds some labels out. `afresh` resets the optimiser, because the training labels
   * differ from the last round's.
   */
  readonly trial: boolean;
  readonly afresh: boolean;
}

export interface Outputs {
  survey: { compiled: Compiled; survey: Survey; state: State; boundaryValues: BoundaryValues };
  choose: { prior?: number; epochs: number };
  /** The losses are those under the subproblem's `weights`, before any step. */
  fit: { loss: number; heldOutLoss: number; state: State; boundaryValues: BoundaryValues };
}

function stateOf({
  weights,
  records,
  clamped,
  free,
  design,
}: Learning): Record<
  'weights' | 'records' | 'clamped' | 'free' | 'singles' | 'blocks',
  Float64Array | Float32Array | Int32Array
> {
  const [singles, blocks] = [design.singles, design.blocks].map(
    ({ columns }) => columns.remembered,
  );
  return { weights, records, clamped, free, singles, blocks };
}

function chainsOf({ clamped, free }: Learning): Chains {
  const states = [clamped, free];
  return {
    count: states.length,
    get: (p, chain) => states[chain][p],
    set: (p, chain, value) => (states[chain][p] = value),
  };
}

function start(
  { layout, design, labels, boundary, rates }: Compiled,
  settings: LearningSettings,
  penalty: Penalty,
  pool: Pool<Learning>,
): { learning: Learning; trainer: Trainer; all: number[] } {
  const held = boundary.neighbours.length > 0 ? sharedArray(Uint8Array, labels.length) : undefined;
  const learning = { ...shareLearning(layout, design, rates.length, labels, settings), held };
  const chunksPerBatch = (layout.chunkStart.length - 1) / (layout.batchStart.length - 1 || 1);
  const run = pool.share(learning, 0.75 * chunksPerBatch);
  const trainer = new Trainer(learning, rates, penalty, run, () => {});
  return { learning, trainer, all: [...Array(trainer.batches).keys()] };
}

/** Leaves the ghosts' labels and gradients to the shards that own them. */
function holdGhosts({ labels, held }: Learning, { ghosts }: Boundary): void {
  for (const p of ghosts.positions) [labels[p], held![p]] = [UNLABELLED, GHOST];
}

/** Compiles the shard, and finds the gradient at the initial weights without taking a step. */
function survey(shard: Shard, settings: LearningSettings, pool: Pool<Learning>): Outputs['survey'] {
  const { graph, index, owner } = shard;
  const labels = findLabels(graph.variables, settings.noiseAware);
  const ghosts = findGhosts(shard, observedValues(graph.variables));
  const layout = compileForLearning(graph, labels, settings, ghosts);
  const { design, parameters, features } = buildDesign(layout);
  const ofWeights = (numbers: ArrayLike<number>, none: number): Float64Array =>
    Float64Array.from(parameters.weights, (w) => (w === NO_WEIGHT ? none : numbers[w]));
  const ownLabels = labels.map((label, v) => (ghosts[v] ? UNLABELLED : label));
  const { scale, spread, count, mean } = features;
  const compiled = {
    ...{ design, labels, scale, spread },
    layout: storable(layout),
    boundary: findBoundary(shard, layout),
    size: sizeOf(graph),
    rates: new Float64Array(scale.length),
    uses: ofWeights(countUses(graph, ownLabels), 0),
  };
  const { learning, trainer, all } = start(compiled, settings, () => 0, pool);
  const initial = ofWeights(graph.weights.initial, 0).map((weight, i) => weight * scale[i]);
  trainer.restart(all, [], initial);
  for (let sweep = 0; trainer.sampled && sweep < BURN_IN; sweep++) trainer.loss(all);
  holdGhosts(learning, compiled.boundary);
  trainer.fit(0, { leastEpochs: 1, mostEpochs: 1, tolerance: 0 });
  compiled.rates.set(findRates(learning, parameters.weights));
  compiled.rates.forEach((rate, i) => (learning.records[i * RECORD + RATE] = rate));
  return {
    compiled,
    state: stateOf(learning),
    boundaryValues: exportBoundaryValues(compiled.boundary, chainsOf(learning)),
    survey: {
      ...{ scale, count, mean, initial, uses: compiled.uses, size: compiled.size },
      weightIds: Int32Array.from(ofWeights(shard.weightIds, NO_WEIGHT)),
      gradient: initial.map((_, i) => learning.records[i * RECORD + TOTAL]),
      curvature: findCurvature(learning),
      variables: owner.filter((other) => other === index).length,
      labels: countLabels(ownLabels),
      sampled: trainer.sampled,
    },
  };
}

/** Cross-validates on this shard as if it were the whole graph. */
function choose(
  compiled: Compiled,
  settings: LearningSettings,
  pool: Pool<Learning>,
): Outputs['choose'] {
  const { scale, spread, uses } = compiled;
  const penalty: Penalty = (prior, i) => penaltyOf(settings, prior, scale[i], spread[i], uses[i]);
  const { learning, trainer } = start(compiled, settings, penalty, pool);
  const { trial } = stoppingRules(learning, trainer.sampled, settings.epochs);
  const prior = choosePrior(trainer, (strength) => trainer.fit(strength, trial));
  return { prior, epochs: trainer.epochs };
}

/**
 * Runs a few epochs on loss(x) + Σ pull × (x − centre)² ÷ 2. The trainer's penalty pulls only
 * towards 0, so it learns x − centre, with the centre's potentials added to the fixed ones.
 */
function fit(input: FitInput, settings: LearningSettings, pool: Pool<Learning>): Outputs['fit'] {
  const { compiled, state, subproblem, turn, epochs, trial, afresh } = input;
  const { boundary } = compiled;
  const seed = new Random(settings.seed, turn).below(2 ** 32);
  const pulled = { ...settings, seed, regularization: 'l2' as const };
  const { learning, trainer, all } = start(compiled, pulled, (_, i) => subproblem.pull[i], pool);
  const { weights, records, held } = learning;
  const heldOut = all.filter((batch) => trial && batch % FOLDS === FOLDS - 1);
  const training = all.filter((batch) => !heldOut.includes(batch));
  trainer.restart(training, heldOut);
  const taken = stateOf(learning);
  const kept = (afresh ? ['clamped', 'free'] : Object.keys(taken)) as (keyof State)[];
  for (const name of kept) taken[name].set(state[name]);
  importGhostValues(boundary, chainsOf(learning), input.boundaryValues);
  holdGhosts(learning, boundary);
  for (const p of waiting(boundary, input.colours, turn)) held![p] = WAITING;

  weights.set(subproblem.weights);
  const loss = trainer.loss(training);
  const heldOutLoss = trial ? trainer.heldOutLoss() : 0;
  addPotentials(learning, subproblem.centre);
  const from = afresh ? subproblem.weights : state.weights;
  for (let i = 0; i < weights.length; i++) {
    // A parameter that affects only held-out labels is never updated, so put it at the centre.
    weights[i] = records[i * RECORD + SHARE] > 0 ? from[i] - subproblem.centre[i] : 0;
  }
  trainer.fit(0, { leastEpochs: epochs, mostEpochs: epochs, tolerance: 0 });
  for (let i = 0; i < weights.length; i++) weights[i] += subproblem.centre[i];
  return {
    loss,
    heldOutLoss,
    state: taken,
    boundaryValues: exportBoundaryValues(boundary, chainsOf(learning)),
  };
}

export function lead(input: Input, pool: Pool<Learning>): Outputs[Input['step']] {
  switch (input.step) {
    case 'survey':
      return survey(input.shard, input.settings, pool);
    case 'choose':
      return choose(input.compiled, input.settings, pool);
    case 'fit':
      return fit(input, input.settings, pool);
  }
}
