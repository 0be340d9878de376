import { counted } from '#base/diagnostics';
import { tallyOf, type JobContext, type TaskOutcome } from '#engine/jobs';
import { REUSED_WEIGHTS_TABLE, type LearnTask } from '#language/plan';
import { describeLearning, getReady, learn, type FactorGraph } from '#solvers/sampler';
import { readFit, readGraph, reuseWeights, withoutIdleRules } from '#store/grounding';
import { commitChanges, commitWhole, tableStatus } from '#store/incremental';
import { chooseTraining } from './choose-training.js';
import { samplerControl } from './control.js';
import { keepLearnedGraph } from './learned-graph.js';
import { correctAgain } from './votes/train-on-votes.js';
import { onlyVerdictsChanged, startsWarm } from './warm-start.js';

export async function learnWeights(task: LearnTask, context: JobContext): Promise<TaskOutcome> {
  const { db } = context;
  getReady();
  if (await tableStatus(db, REUSED_WEIGHTS_TABLE)) {
    const written = await commitChanges(db, task, async (changes) =>
      reuseWeights(db, await withoutIdleRules(db, task.model, REUSED_WEIGHTS_TABLE), changes),
    );
    const summary = `${counted(written.rows, 'weight')}, from the kept ones; \`deepdive model weights init\` goes back to learning`;
    return { ...tallyOf([written]), summary };
  }
  const training = chooseTraining(task, context);
  let learnedGraph: FactorGraph | undefined;
  const outcome = await commitWhole(db, task, async (state, fingerprint) => {
    if (onlyVerdictsChanged(task, state, fingerprint)) return correctAgain(task, context);
    const warm = startsWarm(task, state, fingerprint);
    await training.prepare();
    const model = await training.model();
    const { graph, weights } = await readGraph(db, model, {
      weights: warm ? training.lastWeights : 'zero',
      softLabels: training.softLabels,
    });
    const last = warm ? await readFit(db) : undefined;
    const learned = await learn(graph, training.settings, samplerControl(context), last);
    if (model === task.model)
      learnedGraph = { ...graph, weights: { ...graph.weights, initial: learned.weights } };
    return training.finish(weights, learned, { warm, how: describeLearning(learned) });
  });
  if (learnedGraph) await keepLearnedGraph(task, context, learnedGraph);
  return outcome;
}
