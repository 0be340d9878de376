import { AspError } from './asp-error.js';

/** In megabytes: all that the WebAssembly build can address. */
export const MOST_MEMORY = 2048;
const LEAST_MEMORY = 32;
/** In milliseconds. `setTimeout` fires at once if it is given more. */
const LONGEST_TIMER = 2 ** 31 - 1;

export function checkMemoryLimit(megabytes: unknown = MOST_MEMORY): number {
  if (typeof megabytes === 'number' && megabytes >= LEAST_MEMORY && megabytes <= MOST_MEMORY) {
    return megabytes;
  }
  const range = `from ${LEAST_MEMORY} to ${MOST_MEMORY} megabytes`;
  throw new AspError('usage', `a memory limit must be ${range}, not ${String(megabytes)}`);
}

export function checkTimeLimit(seconds: unknown): number | undefined {
  if (seconds === undefined || (typeof seconds === 'number' && seconds > 0)) return seconds;
  const given = typeof seconds === 'number' ? seconds : JSON.stringify(seconds);
  throw new AspError('usage', `a time limit must be a number of seconds above 0, not ${given}`);
}

export function startTimer(
  seconds: number | undefined,
  expire: () => void,
): NodeJS.Timeout | undefined {
  if (seconds === undefined) return undefined;
  return setTimeout(expire, Math.min(seconds * 1000, LONGEST_TIMER));
}

export const RUNAWAY_HINT =
  'look for a rule that makes new terms without end, or that joins large predicates freely';

export function outOfMemory(megabytes: number): AspError {
  return new AspError('memory-limit', `clingo reached its memory limit of ${megabytes} MB`, {
    hint: RUNAWAY_HINT,
  });
}
