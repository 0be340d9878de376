import { UserError } from '#base/diagnostics';
import type { ProcessContext } from '#functions/udf';

const VARIABLE = 'DEEPDIVE_REPORT_TIMEOUT';
const DEFAULT_SECONDS = 600;
/** Node's timers and PostgreSQL's statement_timeout both overflow at 2³¹ milliseconds. */
const MOST_SECONDS = 2_000_000;

export interface TimedContext extends ProcessContext {
  /** The time at which `signal` aborts, in milliseconds since the epoch. */
  readonly deadline: number;
}

function secondsAllowed({ env }: ProcessContext): number {
  const given = (env[VARIABLE] ?? process.env[VARIABLE])?.trim();
  if (!given) return DEFAULT_SECONDS;
  if (Number(given) > 0) return Math.min(Number(given), MOST_SECONDS);
  throw new UserError(`${VARIABLE} is ${given}`, { hint: 'give it a number of seconds above 0' });
}

/** Ends `work`, and its processes, when it takes too long: a report must not hold up a run for ever. */
export async function withinTimeLimit<T>(
  name: string,
  context: ProcessContext,
  work: (context: TimedContext) => Promise<T>,
): Promise<T> {
  const seconds = secondsAllowed(context);
  const deadline = Date.now() + 1000 * seconds;
  const late = new AbortController();
  const timer = setTimeout(() => late.abort(), 1000 * seconds);
  try {
    return await work({
      ...context,
      deadline,
      signal: AbortSignal.any([context.signal, late.signal]),
    });
  } catch (cause) {
    if (!late.signal.aborted && Date.now() < deadline) throw cause;
    throw new UserError(`${name} took more than ${seconds} s, and was ended`, {
      hint: `to give it longer, set ${VARIABLE} to a number of seconds`,
      cause,
    });
  } finally {
    clearTimeout(timer);
  }
}
