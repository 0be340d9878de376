import { Random } from '#base/random';
import { sharedArray } from '#base/threads';
import { compile, longestRun, type Layout } from '../compile/layout.js';
import { FREE } from '../compile/scope.js';
import { ROLES, type FactorGraph } from '../factor-graph.js';
import type { LearningSettings } from '../settings.js';
import { SOFT, UNLABELLED } from '../solve/labels.js';
import type { Design } from './design-matrix.js';
import { RECORD, type Learning } from './shared-state.js';

/** Enough batches for an epoch to make progress, each large enough to share among threads. */
const LEAST_BATCHES = 60;
const MOST_BATCHES = 1000;
const LABELS_PER_BATCH = 500;

/**
 * How many Gibbs sweeps an exact solution may cost. It is less than in inference, because learning
 * solves each component twice in every epoch.
 */
function effort(graphSize: number): number {
  return Math.max(16, 2 ** 18 / graphSize);
}

/** By variable: a value, SOFT or UNLABELLED. */
export function findLabels(
  { count, role, value, truthinessAt }: FactorGraph['variables'],
  noiseAware: boolean,
): Int32Array {
  const labels = new Int32Array(count).fill(UNLABELLED);
  for (let v = 0; v < count; v++) {
    if (role[v] === ROLES.observation) continue;
    if (noiseAware && truthinessAt[v] >= 0) labels[v] = SOFT;
    else if (role[v] === ROLES.evidence) labels[v] = value[v];
  }
  return labels;
}

export function countLabels(labels: Int32Array): number {
  let count = 0;
  for (let i = 0; i < labels.length; i++) if (labels[i] !== UNLABELLED) count++;
  return count;
}

/** By variable: an observation's value, or FREE. */
export function observedValues({ count, role, value }: FactorGraph['variables']): Int32Array {
  const given = sharedArray(Int32Array, count);
  for (let v = 0; v < count; v++) given[v] = role[v] === ROLES.observation ? value[v] : FREE;
  return given;
}

export function compileForLearning(
  graph: FactorGraph,
  labels: Int32Array,
  settings: LearningSettings,
  ghosts?: Uint8Array,
): Layout {
  const labelled = new Uint8Array(labels.length);
  for (let v = 0; v < labels.length; v++) labelled[v] = labels[v] === UNLABELLED ? 0 : 1;
  const batches = Math.max(LEAST_BATCHES, Math.floor(countLabels(labels) / LABELS_PER_BATCH));
  return compile(graph, observedValues(graph.variables), {
    ghosts,
    effort: settings.forceGibbs ? () => 0 : effort,
    batching: {
      labelled,
      random: new Random(settings.seed, -1),
      batches: (units) => Math.min(units, batches, MOST_BATCHES),
    },
  });
}

export function shareLearning(
  layout: Layout,
  design: Design,
  parameters: number,
  labels: Int32Array,
  settings: LearningSettings,
): Learning {
  const { count } = layout.graph.variables;
  const labelsInOrder = sharedArray(Int32Array, layout.variable.length);
  for (let p = 0; p < labelsInOrder.length; p++) labelsInOrder[p] = labels[layout.variable[p]];
  return {
    layout,
    design,
    seed: settings.seed,
    l1: settings.regularization === 'l1',
    labels: labelsInOrder,
    weights: sharedArray(Float64Array, parameters),
    records: sharedArray(Float64Array, parameters * RECORD),
    residuals: sharedArray(Float64Array, longestRun(design.origin)),
    losses: sharedArray(Float64Array, layout.chunkStart.length - 1),
    clamped: sharedArray(Int32Array, count),
    free: sharedArray(Int32Array, count),
    predicted: sharedArray(Float64Array, count),
    now: sharedArray(Int32Array, 3),
  };
}
