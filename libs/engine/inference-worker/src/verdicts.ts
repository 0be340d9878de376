import { counted } from '#base/diagnostics';
import type { JobContext } from '#engine/jobs';
import { hasHardRules, hasTies, type InferTask } from '#language/plan';
import {
  findOverruled,
  findRivals,
  keepModelProbabilities,
  overrideMarginals,
  readGraph,
  restageMarginals,
  shardsNeeded,
  shareOfShards,
  touchedComponents,
} from '#store/grounding';
import { solveGraph } from './solve-graph.js';

/** Infers the components that have a verdict again, with the judged variables held to it. */
async function passOnVerdicts(
  task: InferTask,
  context: JobContext,
  verdicts: string,
  variables: string,
): Promise<void> {
  const { db, log } = context;
  const { model } = task;
  const judged = `SELECT dd_id FROM ${verdicts} JOIN ${variables} USING (dd_id)`;
  const among = await touchedComponents(db, model, [judged]);
  const shards = await shareOfShards(db, task, await shardsNeeded(db, task), among);
  if (shards === 0) return;
  if (shards > 1 && !hasHardRules(model)) {
    return log(
      'warning: labels hold for their own facts, but too many others are tied to those for one worker to pass them on',
    );
  }
  const grounded = await readGraph(db, model, { weights: 'stored', among, verdicts });
  const { marginals } = await solveGraph(task, grounded, context);
  await restageMarginals(db, variables, marginals, grounded.variables);
  const overruled = await findOverruled(db, verdicts, variables);
  if (overruled)
    log(
      `warning: the rules cannot hold together with the labels of ${counted(overruled.count, 'fact')}, such as ${overruled.example}; the labels stand, so a rule is broken there`,
    );
}

/**
 * Lets people's verdicts outrank the model in the staged marginals. The graph is first inferred
 * without them, because evaluation needs to know what the model says by itself. `verdicts` is from
 * `listVerdicts`, and the other tables are as for `writeMarginals`.
 */
export async function letVerdictsStand(
  task: InferTask,
  context: JobContext,
  verdicts: string | undefined,
  variables: string,
  among?: string,
): Promise<void> {
  await keepModelProbabilities(context.db, task.model, verdicts, variables, among);
  if (!verdicts) return;
  if (hasTies(task.model)) await passOnVerdicts(task, context, verdicts, variables);
  const rivals = await findRivals(context.db, verdicts, variables);
  if (rivals)
    context.log(
      `warning: ${counted(rivals.count, 'fact')}, such as ${rivals.example}, are labelled correct along with another category of the same variable; each gets 1 until you label the wrong one incorrect`,
    );
  await overrideMarginals(context.db, verdicts, variables);
}
