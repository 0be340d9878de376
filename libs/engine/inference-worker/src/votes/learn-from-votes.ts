// Under `@votes`, learning has three stages. A label model weighs the voters. The sampler trains
// the app's rules on that model's soft labels. Last, votes and rules are combined, and corrected by
// people's labels. Only the last stage reads those, so it is cheap to repeat without each of them.
import type { JobContext, TaskOutcome } from '#engine/jobs';
import type { LearnTask } from '#language/plan';
import { describeLearning, learn } from '#solvers/sampler';
import { readFit, readGraph, SOFT_LABELS_TABLE, writeTrainedWeights } from '#store/grounding';
import { commitWhole } from '#store/incremental';
import { samplerControl } from '../control.js';
import { onlyVerdictsChanged, startsWarm } from '../warm-start.js';
import { writeFinalWeights } from './final-weights.js';
import { fitLabelModels, prepareTraining, trainingTask } from './label-models.js';

export function learnFromVotes(task: LearnTask, context: JobContext): Promise<TaskOutcome> {
  const { db } = context;
  return commitWhole(db, task, async (state, fingerprint) => {
    const warm = startsWarm(task, state, fingerprint);
    const voted = await fitLabelModels(task, context);
    if (onlyVerdictsChanged(task, state, fingerprint))
      return writeFinalWeights(task, voted, context, { warm, training: 'rules trained as before' });
    await prepareTraining(task, voted, context);
    const { model, settings } = trainingTask(task);
    const { graph, weights } = await readGraph(db, model, {
      weights: warm ? 'trained' : 'zero',
      softLabels: SOFT_LABELS_TABLE,
    });
    const last = warm ? await readFit(db) : undefined;
    const learned = await learn(graph, settings, samplerControl(context), last);
    await writeTrainedWeights(db, weights, learned);
    return writeFinalWeights(task, voted, context, { warm, training: describeLearning(learned) });
  });
}
