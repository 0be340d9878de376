import { select } from '#base/database';
import { SourceError, UserError } from '#base/diagnostics';
import type { JobContext } from '#engine/jobs';
import type { InferTask, MapTask } from '#language/plan';
import type { GroundedGraph } from '#store/grounding';
import { toClauses } from './clauses.js';

const DOUBTFUL_ERROR = 0.05;

/**
 * Solves a graph with the Markov logic engine. Returns marginals, or for a `map` task the most
 * likely world, as 0s and 1s. The Gibbs sampler will not do under hard constraints: it changes one
 * variable at a time, and so may never get from one allowed world to another.
 */
export async function solveAsClauses(
  task: InferTask | MapTask,
  { graph, weights }: Pick<GroundedGraph, 'graph' | 'weights'>,
  { db, workspace, signal, log }: JobContext,
): Promise<{ offsets: Uint32Array; probabilities: Float64Array }> {
  const { ContradictionError, mapOfClauses, marginalsOfClauses } = await import('#solvers/mln');
  const names = task.model.rules.flatMap(({ rule }) =>
    rule.weight.kind === 'hard' ? rule.name : [],
  );
  const query = `SELECT position, rule FROM ${weights} WHERE rule = ANY($1)`;
  const hard = await select<{ position: number; rule: string }>(db, query, [names]);
  const ruleOf = new Map(hard.map(({ position, rule }) => [position, rule]));
  const { network, offsets, origins } = toClauses(
    graph,
    new Set(ruleOf.keys()),
    task.settings.sampleEvidence,
  );
  const options = { seed: task.settings.seed, threads: workspace.processes, signal };
  try {
    if (task.kind === 'map') {
      return {
        offsets,
        probabilities: Float64Array.from((await mapOfClauses(network, options)).world),
      };
    }
    const { probabilities, error } = await marginalsOfClauses(network, options);
    if (error > DOUBTFUL_ERROR)
      log(`warning: the chains disagree; a probability may be off by ${error.toFixed(2)}`);
    return { offsets, probabilities };
  } catch (cause) {
    if (!(cause instanceof ContradictionError)) throw cause;
    const involved = new Set(
      cause.clauses.map((clause) => ruleOf.get(origins[clause]) ?? 'the labels'),
    );
    const message = `${cause.message}: see ${[...involved].sort().join(' and ')}`;
    const hint = 'give a rule that the data may break a large `@weight` instead of `@hard`';
    const first = task.model.rules.find(({ rule }) => involved.has(rule.name))?.rule;
    throw first ? new SourceError(message, first.factors.range, { hint }) : new UserError(message);
  }
}
