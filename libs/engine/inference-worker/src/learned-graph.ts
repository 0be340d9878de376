import type { JobContext } from '#engine/jobs';
import {
  digest,
  LEARN_TASK,
  REUSED_WEIGHTS_TABLE,
  type InferTask,
  type LearnTask,
} from '#language/plan';
import type { FactorGraph } from '#solvers/sampler';
import { readState } from '#store/incremental';

// Inference usually follows learning at once, and reading the graph again would take most of its
// time. So a worker keeps the graph that it has just learned in memory for a few seconds.

const KEPT_MS = 10_000;

let kept:
  { readonly key: string; readonly graph: FactorGraph; readonly timer: NodeJS.Timeout } | undefined;

/**
 * A digest of everything that determines the graph and its weights, to tell if a kept one is stale.
 */
async function keyOf(task: LearnTask | InferTask, { db, workspace }: JobContext): Promise<string> {
  const { tables, records } = await readState(db, [task]);
  const variables = task.reads
    .filter((table) => table !== REUSED_WEIGHTS_TABLE)
    .map((table) => tables.get(table));
  const outputs = [LEARN_TASK, ...task.model.rules.map(({ task }) => task)].map(
    (name) => records.get(name)?.output,
  );
  return digest([workspace.databaseUrl, task.model, variables, outputs]);
}

function forget(): void {
  clearTimeout(kept?.timer);
  kept = undefined;
}

/** Call this after the task has committed the weights, since their digest is part of the key. */
export async function keepLearnedGraph(
  task: LearnTask,
  context: JobContext,
  graph: FactorGraph,
): Promise<void> {
  const key = await keyOf(task, context);
  forget();
  kept = { key, graph, timer: setTimeout(forget, KEPT_MS).unref() };
}

/** The whole graph with its stored weights, if this process has just learned them. */
export async function takeLearnedGraph(
  task: InferTask,
  context: JobContext,
): Promise<FactorGraph | undefined> {
  const found = kept;
  forget();
  return found && found.key === (await keyOf(task, context)) ? found.graph : undefined;
}
