// The program that runs on the pool's threads. Parsing and grounding run there too, so that the
// calling thread stays responsive, and an abort stops any stage at once.
import { ReportedError, UserError, type SourceFile } from '#base/diagnostics';
import type { Pool } from '#base/threads';
import { ground, infer, scoreWorld, type InferenceSettings } from './infer.js';
import type { LearningSettings } from './learning/fit.js';
import { learn } from './learning/learn.js';
import type { Sources } from './problem.js';
import type { Network } from './solving/network.js';
import { solve, type Goal, type Settings, type Shared } from './solving/solve.js';

export { createKernel } from './solving/solve.js';

const JOBS = {
  infer: (
    input: { sources: Sources; goal: Goal; settings: InferenceSettings },
    pool: Pool<Shared>,
  ) => infer(input.sources, input.goal, input.settings, pool),
  ground: (input: { sources: Sources; lazy?: boolean }) => ground(input.sources, input.lazy),
  cost: (input: { sources: Sources; world: SourceFile; lazy?: boolean }) =>
    scoreWorld(input.sources, input.world, input.lazy),
  learn: (input: { sources: Sources; settings: LearningSettings }) =>
    learn(input.sources, input.settings),
  solve: (input: { network: Network; goal: Goal; settings: Settings }, pool: Pool<Shared>) =>
    solve(input.network, input.goal, input.settings, pool),
};

export type Jobs = typeof JOBS;

/** An error loses its class between threads, so a `UserError` is sent as plain data. */
export type JobResult<Output> =
  | { readonly output: Output }
  | { readonly failure: string; readonly hint?: string; readonly reported: boolean };

export function lead(
  job: { name: keyof Jobs; input: never },
  pool: Pool<Shared>,
): JobResult<unknown> {
  try {
    return { output: JOBS[job.name](job.input, pool) };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { failure: error.message, hint: error.hint, reported: error instanceof ReportedError };
  }
}
