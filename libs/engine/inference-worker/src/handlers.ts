import { counted } from '#base/diagnostics';
import { outcomeOf, tallyOf, type JobContext, type TaskOutcome } from '#engine/jobs';
import {
  hasHardRules,
  REUSED_WEIGHTS_TABLE,
  type InferTask,
  type LearnTask,
  type MapTask,
} from '#language/plan';
import {
  describeAgreement,
  describeLearning,
  getReady,
  infer,
  learn,
  type Marginals,
} from '#solvers/sampler';
import {
  numberVariables,
  readFit,
  readGraph,
  reuseWeights,
  writeMarginals,
  writeWeights,
  writeWorld,
} from '#store/grounding';
import { commitChanges, commitWhole, tableStatus } from '#store/incremental';
import { solveAsClauses } from './constrained.js';
import { findTouched } from './find-touched.js';
import { keepLearnedGraph, takeLearnedGraph } from './learned-graph.js';
import { startsWarm } from './warm-start.js';

function control({ workspace, signal, progress }: JobContext): Parameters<typeof learn>[2] {
  return {
    threads: workspace.processes,
    signal,
    onProgress: (done, total) => progress({ unit: 'epochs', done, fraction: done / total }),
  };
}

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
  const { outcome, graph } = await commitWhole(db, task, async (state, fingerprint) => {
    const warm = startsWarm(state, fingerprint);
    const grounded = await readGraph(db, task.model, { stored: warm });
    const last = warm ? await readFit(db) : undefined;
    const learned = await learn(grounded.graph, task.settings, control(context), last);
    const { weights } = learned;
    await writeWeights(db, grounded.weights, learned, { warm });
    const summary = `${counted(weights.length, 'weight')}${warm ? ', from the last ones' : ''}: ${describeLearning(learned)}`;
    const graph = { ...grounded.graph, weights: { ...grounded.graph.weights, initial: weights } };
    return { outcome: { summary, computed: weights.length, reused: 0 }, graph };
  });
  await keepLearnedGraph(task, context, graph);
  return outcome;
}

interface Inferred {
  readonly marginals: Pick<Marginals, 'offsets' | 'probabilities'>;
  /** The table of the variables' positions. */
  readonly variables: string;
  readonly how: string;
}

async function inferUnderConstraints(
  task: InferTask,
  context: JobContext,
  among?: string,
): Promise<Inferred> {
  const grounded = await readGraph(context.db, task.model, { stored: true, among });
  const marginals = await solveAsClauses(task, grounded, context);
  return { marginals, variables: grounded.variables, how: 'under hard constraints' };
}

async function inferBySampler(
  task: InferTask,
  context: JobContext,
  among?: string,
): Promise<Inferred> {
  const { db, log } = context;
  getReady();
  const learned = await takeLearnedGraph(task, context);
  const { graph, variables } =
    learned && !among
      ? { graph: learned, variables: (await numberVariables(db, task.model)).table }
      : await readGraph(db, task.model, { stored: true, among });
  const marginals = await infer(graph, graph.weights.initial, task.settings, control(context));
  const { summary, warning } = describeAgreement(marginals.agreement);
  if (warning) log(`warning: ${warning}`);
  return { marginals, variables, how: summary };
}

export function inferMarginals(task: InferTask, context: JobContext): Promise<TaskOutcome> {
  const { db } = context;
  const engine = hasHardRules(task.model) ? inferUnderConstraints : inferBySampler;
  return commitWhole(db, task, async (state, fingerprint) => {
    const among = await findTouched(db, task, state, fingerprint);
    const { marginals, variables, how } = await engine(task, context, among);
    const written = await writeMarginals(db, task, marginals, variables, among);
    const inferred = counted(marginals.offsets.length - 1, among ? 'touched variable' : 'variable');
    return { ...tallyOf(written), summary: `${inferred} in ${task.writes.join(', ')}: ${how}` };
  });
}

export function findLikeliestWorld(task: MapTask, context: JobContext): Promise<TaskOutcome> {
  const { db } = context;
  return commitWhole(db, task, async () => {
    const grounded = await readGraph(db, task.model, { stored: true });
    const written = await writeWorld(
      db,
      task,
      await solveAsClauses(task, grounded, context),
      grounded.variables,
    );
    const facts = written.reduce((sum, { rows }) => sum + rows, 0);
    return outcomeOf(`${counted(facts, 'fact')} in ${task.writes.join(', ')}`, written);
  });
}
