import { counted } from '#base/diagnostics';
import type { JobContext } from '#engine/jobs';
import { votedRelations, type LearnTask } from '#language/plan';
import { writeWeights } from '#store/grounding';
import type { Training } from './training.js';
import { trainOnVotes } from './votes/train-on-votes.js';

/** An app with no votes is trained on its rules' labels, and the sampler's weights are final. */
export function chooseTraining(task: LearnTask, context: JobContext): Training {
  if (votedRelations(task.model).length > 0) return trainOnVotes(task, context);
  return {
    settings: task.settings,
    lastWeights: 'stored',
    model: () => Promise.resolve(task.model),
    prepare: () => Promise.resolve(),
    async finish(numbered, learned, { warm, how }) {
      await writeWeights(context.db, numbered, learned, { warm });
      const { length } = learned.weights;
      const summary = `${counted(length, 'weight')}${warm ? ', from the last ones' : ''}: ${how}`;
      return { summary, computed: length, reused: 0 };
    },
  };
}
