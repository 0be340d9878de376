import { Random } from '#random';
import { sharedArray } from '#threads';
import { compile, longestRun } from '../compile/layout.js';
import { FREE } from '../compile/scope.js';
import { ROLES, type FactorGraph } from '../factor-graph.js';
import type { LearningSettings } from '../settings.js';
import { SOFT, UNLABELLED } from '../solve/labels.js';
import { buildColumns, buildRows } from './design-matrix.js';
import { RECORD, type Learning } from './shared-state.js';

/** Enough steps for an epoch to make headway, each large enough to share among threads. */
const LEAST_BATCHES = 60;
const MOST_BATCHES = 1000;
const LABELS_PER_BATCH = 500;

/** Learning solves a component twice in every epoch, so it can afford less than inference. */
function effort(graphSize: number): number {
  return Math.max(16, 2 ** 18 / graphSize);
}

/** By variable: a value, SOFT or UNLABELLED. */
export function findLabels(
  { count, role, value, truthinessAt }: FactorGraph['variables'],
  noiseAware: boolean,
): Int32Array {
  return new Int32Array(count).map((_, v) => {
    if (role[v] === ROLES.observation) return UNLABELLED;
    if (noiseAware && truthinessAt[v] >= 0) return SOFT;
    return role[v] === ROLES.evidence ? value[v] : UNLABELLED;
  });
}

export function countLabels(labels: Int32Array): number {
  return labels.reduce((count, label) => count + (label === UNLABELLED ? 0 : 1), 0);
}

export function prepareLearning(
  graph: FactorGraph,
  labels: Int32Array,
  scale: Float64Array,
  settings: LearningSettings,
): Learning {
  const { count, role, value } = graph.variables;
  const given = labels.map((_, v) => (role[v] === ROLES.observation ? value[v] : FREE));
  const batches = Math.max(LEAST_BATCHES, Math.floor(countLabels(labels) / LABELS_PER_BATCH));
  const layout = compile(graph, given, {
    effort: settings.forceGibbs ? () => 0 : effort,
    batching: {
      labelled: new Uint8Array(count).map((_, v) => (labels[v] === UNLABELLED ? 0 : 1)),
      random: new Random(settings.seed, -1),
      batches: (units) => Math.min(units, batches, MOST_BATCHES),
    },
  });
  const rows = buildRows(layout, scale);
  const columns = buildColumns(layout, rows);
  const labelsInOrder = sharedArray(Int32Array, layout.variable.length);
  labelsInOrder.set(layout.variable.map((v) => labels[v]));
  return {
    layout,
    rows,
    columns,
    seed: settings.seed,
    l1: settings.regularization === 'l1',
    labels: labelsInOrder,
    weights: sharedArray(Float64Array, graph.weights.count),
    records: sharedArray(Float64Array, graph.weights.count * RECORD),
    remembered: sharedArray(Float64Array, columns.weight.length),
    residuals: sharedArray(Float64Array, longestRun(columns.origin)),
    losses: sharedArray(Float64Array, layout.chunkStart.length - 1),
    clamped: sharedArray(Int32Array, count),
    free: sharedArray(Int32Array, count),
    predicted: sharedArray(Float64Array, count),
    now: sharedArray(Int32Array, 3),
  };
}
