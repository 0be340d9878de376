import type { JobContext } from '#engine/jobs';
import { hasHardRules, type InferTask } from '#language/plan';
import { describeAgreement, infer, type FactorGraph } from '#solvers/sampler';
import type { Marginals } from '#store/grounding';
import { solveAsClauses } from './constrained.js';
import { samplerControl } from './control.js';

/**
 * A graph's marginals, and a few words on how they were found. `weights` is the table of its
 * weights' positions, which only a graph with hard rules needs.
 */
export async function solveGraph(
  task: InferTask,
  { graph, weights }: { graph: FactorGraph; weights?: string },
  context: JobContext,
): Promise<{ marginals: Marginals; how: string }> {
  if (hasHardRules(task.model)) {
    const marginals = await solveAsClauses(task, { graph, weights: weights! }, context);
    return { marginals, how: 'under hard constraints' };
  }
  const marginals = await infer(
    graph,
    graph.weights.initial,
    task.settings,
    samplerControl(context),
  );
  const { summary, warning } = describeAgreement(marginals.agreement);
  if (warning) context.log(`warning: ${warning}`);
  return { marginals, how: summary };
}
