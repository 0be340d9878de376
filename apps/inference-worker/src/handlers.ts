import { counted } from '#diagnostics';
import {
  readGraph,
  readReusedWeights,
  readWeights,
  writeMarginals,
  writeWeights,
} from '#grounding';
import { commitTask } from '#incremental';
import type { InferTask, LearnTask } from '#plan';
import type { JobContext } from '#queue';
import { infer, learn } from '#sampler';

function control({ workspace, signal, progress }: JobContext): Parameters<typeof learn>[2] {
  return {
    threads: workspace.processes,
    signal,
    onProgress: (done, total) => progress({ unit: 'epochs', done, fraction: done / total }),
  };
}

export async function learnWeights(task: LearnTask, context: JobContext): Promise<string> {
  const { db, fingerprint } = context;
  const grounded = await readGraph(db, task.model);
  const reused = await readReusedWeights(db, task.model, grounded);
  const weights = reused ?? (await learn(grounded.graph, task.settings, control(context))).weights;
  await commitTask(db, task, fingerprint, () => writeWeights(db, task.model, grounded, weights));
  const how = reused ? ' reused; `deepdive model weights init` goes back to learning' : '';
  return counted(weights.length, 'weight') + how;
}

export async function inferMarginals(task: InferTask, context: JobContext): Promise<string> {
  const { db, fingerprint } = context;
  const grounded = await readGraph(db, task.model);
  const weights = await readWeights(db, task.model, grounded);
  const marginals = await infer(grounded.graph, weights, task.settings, control(context));
  await commitTask(db, task, fingerprint, () => writeMarginals(db, task, marginals));
  return `${counted(marginals.offsets.length - 1, 'variable')} in ${task.writes.join(', ')}`;
}
