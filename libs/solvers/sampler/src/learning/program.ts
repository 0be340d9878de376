import type { Kernel, Pool } from '#base/threads';
import { NO_WEIGHT, type FactorGraph } from '../factor-graph.js';
import type { Learned } from '../sampler.js';
import type { LearningSettings } from '../settings.js';
import { choosePrior } from './choose-prior.js';
import { buildDesign } from './design-matrix.js';
import { createPenalty } from './penalties.js';
import { compileForLearning, countLabels, findLabels, shareLearning } from './prepare.js';
import { findRates } from './rates.js';
import { STEP_BLOCKS, STEP_SINGLES, VISIT_HELD_OUT, type Learning } from './shared-state.js';
import { createSteps } from './step.js';
import { stoppingRules } from './stopping.js';
import { Trainer } from './trainer.js';
import { createVisit } from './visit.js';
import { hasLikeLoss, hasLikeSize, unfittedWeights, type Fit } from './warm-start.js';

export interface LearningInput {
  readonly graph: FactorGraph;
  readonly settings: LearningSettings;
  readonly last?: Fit;
}

/**
 * The number of epochs is not known in advance, so progress is a guess: this many counts as half.
 */
const USUAL_EPOCHS = 30;

export function createKernel(learning: Learning): Kernel {
  const visit = createVisit(learning);
  const steps = createSteps(learning);
  return (chunk, job) => {
    if (job === STEP_SINGLES) steps.singles(chunk);
    else if (job === STEP_BLOCKS) steps.blocks(chunk);
    else visit(chunk, job === VISIT_HELD_OUT);
  };
}

function train(input: LearningInput, labels: Int32Array, pool: Pool<Learning>): Learned {
  const { graph, settings, last } = input;
  const layout = compileForLearning(graph, labels, settings);
  const { design, parameters, features } = buildDesign(layout);
  const weightIds = parameters.weights;
  const learning = shareLearning(layout, design, weightIds.length, labels, settings);
  const chunksPerBatch = (layout.chunkStart.length - 1) / (layout.batchStart.length - 1);
  const run = pool.share(learning, 0.75 * chunksPerBatch);
  let done = 0;
  const trainer = new Trainer(
    learning,
    findRates(learning, weightIds),
    createPenalty(graph, labels, weightIds, features, settings),
    run,
    () => pool.progress(Math.floor((100 * ++done) / (done + USUAL_EPOCHS)), 100),
  );
  const all = Array.from({ length: trainer.batches }, (_, batch) => batch);
  const weights = unfittedWeights(graph.weights, settings, last);
  const scaled = features.scale.map((scale, i) =>
    weightIds[i] === NO_WEIGHT ? 0 : graph.weights.initial[weightIds[i]] * scale,
  );
  const sizes = { labels: countLabels(labels), parameters: weightIds.length };
  const measureLoss = (): number => Math.max(0, trainer.loss(all) / sizes.labels);
  if (settings.epochs === 0 || weightIds.length === 0) {
    trainer.restart(all, [], scaled);
    return { weights, loss: measureLoss(), epochs: 0 };
  }

  const stopping = stoppingRules(learning, trainer.sampled, settings.epochs, last?.epochs);
  function finish(loss: number, fit: Fit): Learned {
    weightIds.forEach((w, i) => {
      if (w !== NO_WEIGHT) weights[w] = learning.weights[i] / features.scale[i];
    });
    return { weights, loss, epochs: trainer.epochs, fit };
  }
  if (last && hasLikeSize(last, sizes)) {
    const prior = settings.prior === 'auto' ? last.prior : settings.prior;
    trainer.restart(all, [], scaled);
    trainer.refit(prior, stopping.warm);
    const loss = measureLoss();
    if (hasLikeLoss(last, loss)) return finish(loss, { ...last, prior });
  }
  const prior =
    settings.prior === 'auto'
      ? (choosePrior(trainer, (strength) => trainer.fit(strength, stopping.trial)) ??
        settings.fallbackPrior)
      : settings.prior;
  trainer.restart(all, [], scaled);
  trainer.fit(prior, stopping.final);
  const loss = measureLoss();
  return finish(loss, { ...sizes, prior, loss, epochs: trainer.epochs });
}

export function lead(input: LearningInput, pool: Pool<Learning>): Learned {
  const { graph, settings, last } = input;
  const labels = findLabels(graph.variables, settings.noiseAware);
  const learned =
    countLabels(labels) > 0
      ? train(input, labels, pool)
      : { weights: unfittedWeights(graph.weights, settings, last), loss: 0, epochs: 0 };
  pool.progress(100, 100);
  return learned;
}
