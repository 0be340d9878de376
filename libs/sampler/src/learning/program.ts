import type { Kernel, Pool } from '#threads';
import type { FactorGraph } from '../factor-graph.js';
import type { Learned } from '../sampler.js';
import type { LearningSettings } from '../settings.js';
import { choosePrior } from './choose-prior.js';
import { describeFeatures } from './features.js';
import { createPenalties } from './penalties.js';
import { countLabels, findLabels, prepareLearning } from './prepare.js';
import { STEP, VISIT_HELD_OUT, type Learning } from './shared-state.js';
import { createStep } from './step.js';
import { stoppingRules } from './stopping.js';
import { Trainer } from './trainer.js';
import { createVisit } from './visit.js';

export interface LearningInput {
  readonly graph: FactorGraph;
  readonly settings: LearningSettings;
}

/** Nobody knows when the weights will settle, so progress is a guess: this many epochs is half. */
const USUAL_EPOCHS = 30;

export function createKernel(learning: Learning): Kernel {
  const visit = createVisit(learning);
  const step = createStep(learning);
  return (chunk, job) => (job === STEP ? step(chunk) : visit(chunk, job === VISIT_HELD_OUT));
}

function train(
  { graph, settings }: LearningInput,
  labels: Int32Array,
  pool: Pool<Learning>,
): Learned {
  const features = describeFeatures(graph);
  const learning = prepareLearning(graph, labels, features.scale, settings);
  const { layout, rows, columns } = learning;
  const chunksPerBatch = (layout.chunkStart.length - 1) / (layout.batchStart.length - 1);
  let done = 0;
  const trainer = new Trainer(learning, pool.share(learning, chunksPerBatch / 2), () =>
    pool.progress(Math.floor((100 * ++done) / (done + USUAL_EPOCHS)), 100),
  );
  const all = Array.from({ length: trainer.batches }, (_, batch) => batch);
  const weights = graph.weights.initial.slice();
  const scaled = weights.map((weight, w) => weight * features.scale[w]);

  if (settings.epochs === 0 || rows.weight.length === 0) trainer.restart(all, [], scaled);
  else {
    const penalties = createPenalties(graph, labels, features, settings);
    const stopping = stoppingRules(learning, trainer.sampled, settings.epochs);
    const trial = (prior: number): void => trainer.fit(penalties(prior), stopping.trial);
    const prior =
      settings.prior === 'auto'
        ? (choosePrior(trainer, trial) ?? settings.fallbackPrior)
        : settings.prior;
    trainer.restart(all, [], scaled);
    trainer.fit(penalties(prior), stopping.final);
    for (const w of columns.weight) weights[w] = learning.weights[w] / features.scale[w];
  }
  return { weights, loss: Math.max(0, trainer.loss(all) / countLabels(labels)) };
}

export function lead(input: LearningInput, pool: Pool<Learning>): Learned {
  const { graph, settings } = input;
  const labels = findLabels(graph.variables, settings.noiseAware);
  const learned =
    countLabels(labels) > 0
      ? train(input, labels, pool)
      : { weights: graph.weights.initial.slice(), loss: 0 };
  pool.progress(100, 100);
  return learned;
}
