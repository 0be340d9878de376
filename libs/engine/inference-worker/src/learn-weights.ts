import { counted } from '#base/diagnostics';
import { tallyOf, type JobContext, type TaskOutcome } from '#engine/jobs';
import { REUSED_WEIGHTS_TABLE, votedRelations, type LearnTask } from '#language/plan';
import { describeLearning, getReady, learn } from '#solvers/sampler';
import { readFit, readGraph, reuseWeights, writeWeights } from '#store/grounding';
import { commitChanges, commitWhole, tableStatus } from '#store/incremental';
import { samplerControl } from './control.js';
import { keepLearnedGraph } from './learned-graph.js';
import { learnFromVotes } from './votes/learn-from-votes.js';
import { startsWarm } from './warm-start.js';

export async function learnWeights(task: LearnTask, context: JobContext): Promise<TaskOutcome> {
  const { db } = context;
  getReady();
  if (await tableStatus(db, REUSED_WEIGHTS_TABLE)) {
    const written = await commitChanges(db, task, (changes) =>
      reuseWeights(db, task.model, changes),
    );
    const summary = `${counted(written.rows, 'weight')}, from the kept ones; \`deepdive model weights init\` goes back to learning`;
    return { ...tallyOf([written]), summary };
  }
  if (votedRelations(task.model).length > 0) return learnFromVotes(task, context);
  const { outcome, graph } = await commitWhole(db, task, async (state, fingerprint) => {
    const warm = startsWarm(task, state, fingerprint);
    const grounded = await readGraph(db, task.model, { weights: warm ? 'stored' : 'zero' });
    const last = warm ? await readFit(db) : undefined;
    const learned = await learn(grounded.graph, task.settings, samplerControl(context), last);
    const { weights } = learned;
    await writeWeights(db, grounded.weights, learned, { warm });
    const summary = `${counted(weights.length, 'weight')}${warm ? ', from the last ones' : ''}: ${describeLearning(learned)}`;
    const graph = { ...grounded.graph, weights: { ...grounded.graph.weights, initial: weights } };
    return { outcome: { summary, computed: weights.length, reused: 0 }, graph };
  });
  await keepLearnedGraph(task, context, graph);
  return outcome;
}
