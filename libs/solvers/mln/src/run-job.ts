import { availableParallelism } from 'node:os';
import { ReportedError, UserError } from '#base/diagnostics';
import { builtFile } from '#base/installation';
import { runPool } from '#base/threads';
import type { Jobs, JobResult } from './job.js';
import type { Settings } from './solving/solve.js';

export interface Control {
  /** By default, one for each core. */
  readonly threads?: number;
  readonly signal?: AbortSignal;
}

export interface SearchOptions extends Control {
  readonly seed?: number;
  /** In seconds from the call. The search then ends with the best that it has. */
  readonly timeLimit?: number;
  readonly flips?: number;
  readonly samples?: number;
}

const WHOLE = ['threads', 'flips', 'samples', 'maxClauses'];
const POSITIVE = ['timeLimit', 'priorDeviation'];

/** What is wrong with a number given for an option, if anything is. */
export function faultOf(option: string, value: unknown): string | undefined {
  if (value === undefined) return undefined;
  const [isWhole, isPositive] = [
    Number.isSafeInteger(value),
    typeof value === 'number' && value > 0,
  ];
  if (option === 'seed' && !isWhole) return 'must be a whole number';
  if (WHOLE.includes(option) && !(isWhole && isPositive)) return 'must be a whole number above 0';
  return POSITIVE.includes(option) && !isPositive ? 'must be a number above 0' : undefined;
}

function checkOptions(options: object): void {
  for (const [option, value] of Object.entries(options)) {
    const fault = faultOf(option, value);
    if (fault) throw new UserError(`${option} ${fault}, not ${String(value)}`);
  }
}

export function settingsOf(options: SearchOptions): Settings {
  checkOptions(options);
  const {
    seed = 0,
    threads = availableParallelism(),
    timeLimit = Infinity,
    flips,
    samples,
  } = options;
  return { seed, threads, deadline: Date.now() + 1000 * timeLimit, flips, samples };
}

export async function runJob<Name extends keyof Jobs>(
  name: Name,
  input: Parameters<Jobs[Name]>[0],
  { threads, signal }: Control = {},
): Promise<ReturnType<Jobs[Name]>> {
  const outcome = await runPool<JobResult<ReturnType<Jobs[Name]>>>(
    builtFile('libs/solvers/mln/src/job.ts'),
    { name, input },
    { threads, signal },
  ).catch((cause: NodeJS.ErrnoException) => {
    if (cause?.code !== 'ERR_WORKER_OUT_OF_MEMORY') throw cause;
    throw new UserError('the Markov logic engine ran out of memory', {
      hint: 'ground lazily, narrow the query, or give Node more with NODE_OPTIONS=--max-old-space-size=MEGABYTES',
      cause,
    });
  });
  if ('output' in outcome) return outcome.output;
  throw new (outcome.reported ? ReportedError : UserError)(outcome.failure, { hint: outcome.hint });
}
