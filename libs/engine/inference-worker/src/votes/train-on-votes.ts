// Under `@votes`, learning has three stages. A label model weighs the voters. The sampler trains
// the app's rules on that model's soft labels. Last, votes and rules are combined, and corrected by
// people's labels. Only the last stage reads those, so it is cheap to repeat without each of them.
import type { JobContext, TaskOutcome } from '#engine/jobs';
import type { LearnTask } from '#language/plan';
import { trainingSettings } from '#solvers/votes';
import { SOFT_LABELS_TABLE, trainedRules, writeTrainedWeights } from '#store/grounding';
import type { Training } from '../training.js';
import { writeFinalWeights } from './final-weights.js';
import { fitLabelModels, warnOfStrayVotes, type Voted } from './label-models.js';

export function trainOnVotes(task: LearnTask, context: JobContext): Training {
  const { db } = context;
  // In shards, another job finishes the task. It fits the same label models again.
  let voted: Voted[] | undefined;
  return {
    settings: trainingSettings(task.settings),
    softLabels: SOFT_LABELS_TABLE,
    lastWeights: 'trained',
    model: () => trainedRules(db, task.model),
    async prepare() {
      await warnOfStrayVotes(task, context);
      voted = await fitLabelModels(task, context, { softLabels: true });
    },
    async finish(numbered, learned, { warm, how }) {
      const options = { warm, how: learned.fit ? how : 'no rule to train' };
      await writeTrainedWeights(db, numbered, learned);
      return writeFinalWeights(
        task,
        voted ?? (await fitLabelModels(task, context)),
        context,
        options,
      );
    },
  };
}

/** Repeats the last stage alone, for when only people's labels have changed. */
export async function correctAgain(task: LearnTask, context: JobContext): Promise<TaskOutcome> {
  const voted = await fitLabelModels(task, context);
  return writeFinalWeights(task, voted, context, { warm: true, how: 'rules trained as before' });
}
