import { Random } from '#base/random';
import type { RunChunks } from '#base/threads';
import { batchPosition } from '../compile/schedule.js';
import { startChain } from '../solve/chain.js';
import type { Columns } from './design-matrix.js';
import type { Penalty } from './penalties.js';
import { countLabels } from './prepare.js';
import {
  ORIGIN,
  PENALTY,
  RATE,
  RECORD,
  SHARE,
  SQUARES,
  STEP_BLOCKS,
  STEP_SINGLES,
  SWEEPS,
  TICK,
  VISIT,
  VISIT_HELD_OUT,
  type Learning,
} from './shared-state.js';
import type { Stopping } from './stopping.js';

const SETTLING_SWEEPS = 2;
const PREDICTING_SWEEPS = 6;

/** Runs epochs of gradient descent over some of the batches, from the pool's leading thread. */
export class Trainer {
  readonly batches: number;
  /** Whether any gradient comes from Gibbs chains, and so is noisy. */
  readonly sampled: boolean;
  private readonly random: Random;
  /** The work of all fits so far, in passes over all the batches. */
  epochs = 0;
  private ticks = 0;
  private training: number[] = [];
  private heldOut: readonly number[] = [];

  constructor(
    private readonly learning: Learning,
    private readonly rates: Float64Array,
    private readonly penalty: Penalty,
    private readonly run: RunChunks,
    private readonly onEpoch: () => void,
  ) {
    const { layout, seed } = learning;
    this.batches = layout.batchStart.length - 1;
    this.sampled = layout.exact.includes(0);
    this.random = new Random(seed, -2);
  }

  labelsIn(batches: readonly number[]): number {
    const { layout, labels } = this.learning;
    return batches.reduce(
      (sum, batch) =>
        sum +
        countLabels(
          labels.subarray(batchPosition(layout, batch), batchPosition(layout, batch + 1)),
        ),
      0,
    );
  }

  /** Resets all learning, and starts from the given scaled weights or from zero. */
  restart(training: readonly number[], heldOut: readonly number[], initial?: Float64Array): void {
    const { layout, design, labels, weights, records, clamped, free } = this.learning;
    this.training = [...training];
    this.heldOut = heldOut;
    if (initial) weights.set(initial);
    else weights.fill(0);
    records.fill(0);
    this.resetColumns(design.singles.columns);
    this.resetColumns(design.blocks.columns);
    for (let w = 0, at = 0; w < weights.length; w++, at += RECORD) {
      if (records[at + SHARE] > 0) records[at + SHARE] = 1 / records[at + SHARE];
      records[at + SQUARES] = 1;
      records[at + RATE] = this.rates[w];
    }
    if (!this.sampled) return;
    startChain(layout, clamped, this.random);
    labels.forEach((label, p) => {
      if (label >= 0) clamped[p] = label;
    });
    free.set(clamped);
  }

  /**
   * Zeroes the training batches' stored gradients, and counts each parameter's batches in `SHARE`.
   */
  private resetColumns({
    batchStart,
    chunkStart,
    parameter,
    memoryStart,
    remembered,
  }: Columns): void {
    const { records } = this.learning;
    for (const batch of this.training) {
      const [first, end] = [chunkStart[batchStart[batch]], chunkStart[batchStart[batch + 1]]];
      remembered.fill(0, memoryStart[first], memoryStart[end]);
      for (let column = first; column < end; column++) {
        for (let a = 0; a < memoryStart[column + 1] - memoryStart[column]; a++) {
          records[(parameter[column] + a) * RECORD + SHARE]++;
        }
      }
    }
  }

  /**
   * Continues from weights that are nearly right. The first epoch has a learning rate of 0 and only
   * records gradients. Later steps then know the full gradient, and leave converged weights alone.
   */
  refit(prior: number, stopping: Stopping): void {
    const { weights, records } = this.learning;
    this.setPrior(prior);
    for (let w = 0; w < weights.length; w++) records[w * RECORD + RATE] = 0;
    const objectives = [this.runEpoch()];
    for (let w = 0; w < weights.length; w++) records[w * RECORD + RATE] = this.rates[w];
    if (this.sampled) return this.fit(prior, stopping);

    const previous = weights.slice();
    const floor = this.floor();
    for (let streak = 0; objectives.length <= stopping.mostEpochs;) {
      this.applyMomentum(previous, streak);
      const latest = this.runEpoch();
      this.onEpoch();
      streak = latest < objectives.at(-1)! ? streak + 1 : 0;
      // Measure the gain over two epochs, because the objective tends to zigzag.
      const gain = (objectives.at(-2) ?? Infinity) - latest;
      const slack = stopping.tolerance * (Math.abs(latest) + floor);
      if (!Number.isFinite(latest) || (gain <= slack && latest <= objectives[0] + slack)) break;
      objectives.push(latest);
    }
  }

  /**
   * Continues from the current weights until they converge. If any gradient is sampled, the
   * objective and the weights are averaged over each round of epochs.
   */
  fit(prior: number, { leastEpochs, mostEpochs, tolerance }: Stopping): void {
    const { weights } = this.learning;
    this.setPrior(prior);
    const previous = weights.slice();
    const mean = new Float64Array(this.sampled ? weights.length : 0);
    const floor = this.floor();
    let objective = Infinity;
    let streak = 0;
    let lastRound = Infinity;
    let lastChange = 0;
    // Each round is half as long as all before it, so slow drift is not mistaken for convergence.
    for (let epoch = 0; epoch < mostEpochs;) {
      let length = Math.max(1, epoch >> 1);
      if (epoch + 1.5 * length > mostEpochs) length = mostEpochs - epoch;
      let sum = 0;
      mean.fill(0);
      for (let i = 0; i < length; i++) {
        if (!this.sampled) this.applyMomentum(previous, streak);
        const before = objective;
        objective = this.runEpoch();
        streak = objective < before ? streak + 1 : 0;
        sum += objective;
        for (let w = 0; w < mean.length; w++) mean[w] += weights[w] / length;
        this.onEpoch();
      }
      epoch += length;
      const latest = this.sampled ? sum / length : objective;
      if (!Number.isFinite(latest)) break;
      const change = Math.abs(latest - lastRound) / (Math.abs(latest) + floor);
      // One small change can be chance, so the one before must not have been large.
      if (change <= tolerance && lastChange <= 10 * tolerance && epoch >= leastEpochs) break;
      lastRound = latest;
      lastChange = Number.isFinite(change) ? change : 0;
    }
    if (this.sampled) weights.set(mean);
  }

  private setPrior(prior: number): void {
    const { weights, records } = this.learning;
    for (let w = 0; w < weights.length; w++) records[w * RECORD + PENALTY] = this.penalty(prior, w);
  }

  /**
   * Added to the objective when judging a relative change. Without it a perfect fit, whose
   * objective tends to 0, would never converge.
   */
  private floor(): number {
    return 0.01 * this.labelsIn(this.training);
  }

  /**
   * Nesterov's momentum between epochs, which speeds up convergence with correlated features. It
   * grows with the `streak` of epochs that have improved the objective.
   */
  private applyMomentum(previous: Float64Array, streak: number): void {
    const { weights } = this.learning;
    const momentum = Math.max(0, streak - 1) / (streak + 3);
    for (let w = 0; w < weights.length; w++) {
      const weight = weights[w];
      if (weight !== 0) weights[w] += momentum * (weight - previous[w]);
      previous[w] = weight;
    }
  }

  /** The loss of the held-out labels. A sampled one is predicted from a few sweeps. */
  heldOutLoss(): number {
    if (!this.sampled) return this.loss(this.heldOut);
    let loss = 0;
    for (let sweep = -SETTLING_SWEEPS; sweep < PREDICTING_SWEEPS; sweep++) {
      for (let batch = 0; batch < this.batches; batch++) {
        const scored = sweep === PREDICTING_SWEEPS - 1 && this.heldOut.includes(batch);
        // The same random numbers every time, so that noise cancels when losses are compared.
        const tick = -3 - (sweep + SETTLING_SWEEPS) * this.batches - batch;
        const found = this.visit(batch, {
          tick,
          sweeps: Math.max(1, sweep + 1),
          onlySampled: !scored,
        });
        if (scored) loss += found;
      }
    }
    return loss;
  }

  /** The summed loss of the batches' labels under the present weights. */
  loss(batches: readonly number[]): number {
    return batches.reduce((sum, batch) => sum + this.visit(batch), 0);
  }

  /** Returns the objective: the sum of each batch's loss when it was visited, plus the penalty. */
  private runEpoch(): number {
    const { singles, blocks } = this.learning.design;
    let objective = 0;
    for (const batch of this.random.shuffle(this.training)) {
      objective += this.visit(batch);
      this.run(
        singles.columns.batchStart[batch],
        singles.columns.batchStart[batch + 1],
        STEP_SINGLES,
      );
      this.run(blocks.columns.batchStart[batch], blocks.columns.batchStart[batch + 1], STEP_BLOCKS);
    }
    this.epochs += this.training.length / this.batches;
    // Held-out variables are part of the Gibbs chains too, and must keep moving.
    for (const batch of this.heldOut) this.visit(batch, { onlySampled: true });
    return objective + this.totalPenalty();
  }

  private totalPenalty(): number {
    const { weights, records, l1 } = this.learning;
    let total = 0;
    for (let w = 0; w < weights.length; w++) {
      // Skip a weight that is in no training batch, since it never moves.
      if (records[w * RECORD + SHARE] === 0) continue;
      const weight = weights[w];
      total += records[w * RECORD + PENALTY] * (l1 ? Math.abs(weight) : (weight * weight) / 2);
    }
    return total;
  }

  private visit(
    batch: number,
    { tick = ++this.ticks, sweeps = 1, onlySampled = false } = {},
  ): number {
    const { layout, design, losses, now } = this.learning;
    const { batchStart, stageStart } = layout;
    const job = this.heldOut.includes(batch) ? VISIT_HELD_OUT : VISIT;
    now[ORIGIN] = design.origin[batch];
    now[TICK] = tick;
    now[SWEEPS] = sweeps;
    let loss = 0;
    // A batch's exact components are its first stage.
    const skipped = onlySampled ? layout.exact[batchPosition(layout, batch)] : 0;
    for (let stage = batchStart[batch] + skipped; stage < batchStart[batch + 1]; stage++) {
      this.run(stageStart[stage], stageStart[stage + 1], job);
      for (let chunk = stageStart[stage]; chunk < stageStart[stage + 1]; chunk++)
        loss += losses[chunk];
    }
    return loss;
  }
}
