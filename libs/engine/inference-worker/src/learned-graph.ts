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

// Inference follows learning at once, and reading the graph again would be most of its time.

const KEPT_MS = 10_000;

let kept:
  { readonly key: string; readonly graph: FactorGraph; readonly timer: NodeJS.Timeout } | undefined;

/** All that the graph and its weights follow from. */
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

/** Call it once the task has committed the graph's weights. */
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
