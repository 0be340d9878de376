import { counted } from '#base/diagnostics';
import { outcomeOf, tallyOf, type JobContext, type TaskOutcome } from '#engine/jobs';
import { hasHardRules, type InferTask, type MapTask } from '#language/plan';
import { getReady } from '#solvers/sampler';
import {
  listVerdicts,
  numberVariables,
  overrideMarginals,
  readGraph,
  stageMarginals,
  writeMarginals,
  writeWorld,
} from '#store/grounding';
import { commitWhole } from '#store/incremental';
import { solveAsClauses } from './constrained.js';
import { findTouched } from './find-touched.js';
import { takeLearnedGraph } from './learned-graph.js';
import { solveGraph } from './solve-graph.js';
import { letVerdictsStand } from './verdicts.js';

export function inferMarginals(task: InferTask, context: JobContext): Promise<TaskOutcome> {
  const { db } = context;
  return commitWhole(db, task, async (state, fingerprint) => {
    if (!hasHardRules(task.model)) getReady();
    const verdicts = await listVerdicts(db, task.model.relations);
    const among = await findTouched(db, task, state, fingerprint, verdicts);
    const learned = await takeLearnedGraph(task, context);
    // Hard rules are found through the table of weights, which a kept graph lacks.
    const grounded =
      learned && !among && !hasHardRules(task.model)
        ? { graph: learned, variables: (await numberVariables(db, task.model)).table }
        : await readGraph(db, task.model, { weights: 'stored', among });
    const { marginals, how } = await solveGraph(task, grounded, context);
    await stageMarginals(db, marginals);
    await letVerdictsStand(task, context, verdicts, grounded.variables, among);
    const written = await writeMarginals(db, task, grounded.variables, among);
    const inferred = counted(marginals.offsets.length - 1, among ? 'touched variable' : 'variable');
    return { ...tallyOf(written), summary: `${inferred} in ${task.writes.join(', ')}: ${how}` };
  });
}

export function findLikeliestWorld(task: MapTask, context: JobContext): Promise<TaskOutcome> {
  const { db } = context;
  return commitWhole(db, task, async () => {
    const verdicts = await listVerdicts(db, task.model.relations);
    const grounded = await readGraph(db, task.model, { weights: 'stored', verdicts });
    await stageMarginals(db, await solveAsClauses(task, grounded, context));
    if (verdicts) await overrideMarginals(db, verdicts, grounded.variables);
    const written = await writeWorld(db, task, grounded.variables);
    const facts = written.reduce((sum, { rows }) => sum + rows, 0);
    return outcomeOf(`${counted(facts, 'fact')} in ${task.writes.join(', ')}`, written);
  });
}
