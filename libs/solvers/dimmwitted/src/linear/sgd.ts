// Stochastic gradient descent, as a program for a pool of threads. The rows are shuffled once, and
// then read in order. The step size is firstStep × (the share of the work that is left)².
import { Random } from '#base/random';
import type { Kernel, Pool } from '#base/threads';
import { averageInto, planShards, type Shard } from '../replication.js';
import type { Examples } from './examples.js';
import { Arena, DENSE_BATCH, loadKernels, type Lines } from './kernels.js';
import { LOSSES } from './losses.js';
import { packLines } from './pack-lines.js';
import { identityOrder, type Solution, type Training } from './training.js';

/** After each block of steps, the step size is updated and a dense model's changes are merged. */
function stepsPerBlock({ count }: Shard): number {
  return Math.min(Math.max(Math.ceil(count / 32), 16), 256);
}

export interface Sgd {
  readonly lossCode: number;
  readonly epochs: number;
  readonly firstStep: number;
  /**
   * The Lipschitz constant of one step's gradient: its most change per unit change in the model.
   */
  readonly steepness: number;
  /** The number of steps in one pass over the rows. Shards are ranges of these steps. */
  readonly steps: number;
  readonly lines: Lines;
  readonly targets: Float64Array;
  readonly scales: Float64Array;
  /** Each weight's L2 penalty, applied in each step that touches the weight. */
  readonly penalties: Float64Array;
  readonly replicas: readonly Float64Array[];
  /** With dense rows, each shard works on `localModel`, a private copy of its replica. */
  readonly shards: readonly (Shard & { readonly localModel: Float64Array })[];
}

export function prepareSgd(examples: Examples, training: Training, stepSize?: number): Sgd {
  const { matrix, labels, counts, peaks } = examples;
  const { code, curvature } = LOSSES[training.loss];
  const arena = new Arena();
  const places = new Random(training.seed).shuffle(identityOrder(new Uint32Array(matrix.rows)));
  // One step size suits all columns only if they have one scale, so each is divided by its largest
  // magnitude. If the user gave a step size, the data stays as it is.
  const scales = peaks.map((peak) => (stepSize === undefined && peak > 1e-150 ? 1 / peak : 1));
  const { lines, squares } = packLines(arena, examples, { by: 'row', places, scales });
  const batch = lines.sparse ? 1 : DENSE_BATCH;
  const steps = Math.ceil(matrix.rows / batch);
  const targets = arena.doubles(steps * batch);
  labels.forEach((label, row) => (targets[places[row]] = label));
  const penalties = arena.doubles(lines.width);
  scales.forEach((scale, column) => {
    const rowsPerTouch = matrix.rows / (lines.sparse ? counts[column] || 1 : steps);
    penalties[column] = training.l2 * scale * scale * rowsPerTouch;
  });
  const plan = planShards(steps, training);
  const steepness = batch * curvature * (squares.reduce((most, each) => Math.max(most, each)) || 1);
  const atOnce = lines.sparse ? Math.max(...plan.shards.map((each) => each.sharers)) : 1;
  return {
    lossCode: code,
    epochs: training.epochs,
    firstStep: stepSize ?? 1 / (steepness * atOnce),
    steepness,
    steps,
    lines,
    targets,
    scales,
    penalties,
    replicas: Array.from({ length: plan.replicas }, () => arena.doubles(lines.width)),
    shards: plan.shards.map((shard) => ({
      ...shard,
      localModel: arena.doubles(lines.sparse ? 0 : lines.width),
    })),
  };
}

export function createKernel(sgd: Sgd): Kernel {
  const { lossCode, lines, penalties } = sgd;
  const kernels = loadKernels(lines);
  const targets = sgd.targets.byteOffset;
  const before = new Float64Array(lines.sparse ? 0 : lines.width);

  /**
   * Every dense row touches every weight, so threads that wrote straight to one model would contend
   * for its cache lines. Each runs a block on its own copy, and then adds the difference to the
   * model.
   */
  function denseBlock(shard: Sgd['shards'][number], from: number, to: number, step: number): void {
    const { localModel, sharers } = shard;
    const model = sgd.replicas[shard.replica];
    before.set(model);
    localModel.set(before);
    kernels.denseSgd(lossCode, from, to, localModel.byteOffset, targets, step);
    // If one block could reach the optimum, several added together would overshoot, so scale down.
    const reach = Math.min(1, stepsPerBlock(shard) * step * sgd.steepness);
    const gain = 1 / Math.max(1, sharers * reach);
    const stride = gain * (to - from) * step;
    for (let at = 0; at < before.length; at++) {
      model[at] = (model[at] + gain * (localModel[at] - before[at])) / (1 + stride * penalties[at]);
    }
  }

  return (chunk, epoch) => {
    const shard = sgd.shards[chunk];
    const model = sgd.replicas[shard.replica].byteOffset;
    for (let done = 0; done < shard.count;) {
      const from = (shard.first + done) % sgd.steps;
      const to = from + Math.min(stepsPerBlock(shard), shard.count - done, sgd.steps - from);
      const left = 1 - (epoch + done / shard.count) / sgd.epochs;
      const step = sgd.firstStep * left * left;
      if (!lines.sparse) denseBlock(shard, from, to, step);
      else kernels.sparseSgd(lossCode, from, to, model, targets, step, penalties.byteOffset);
      done += to - from;
    }
  };
}

export function lead(sgd: Sgd, pool: Pool<Sgd>): Solution {
  const { epochs, replicas, shards } = sgd;
  const run = pool.share(sgd, shards.length);
  const [model, ...others] = replicas;
  for (let epoch = 0; epoch < epochs; epoch++) {
    run(0, shards.length, epoch);
    if (others.length > 0) averageInto(replicas, model);
    for (const replica of others) replica.set(model);
    pool.progress(epoch + 1, epochs);
  }
  return { weights: sgd.scales.map((scale, column) => scale * model[column]), epochs };
}
