// What an engine's threads run.
import { reviveFunction, type UserFunction } from './revive-function.js';
import { runSweep, type SweepResult, type Sweep } from './sweep.js';

/** Compiled functions by source, so that later epochs reuse the code that V8 has optimised. */
const functions = new Map<string, UserFunction>();

export interface SentSweep {
  /** The registered function's source text. */
  readonly source: string;
  readonly sweep: Sweep;
}

export default function sweepOnThread({ source, sweep }: SentSweep): SweepResult {
  const fn = functions.get(source) ?? reviveFunction(source);
  functions.set(source, fn);
  return runSweep(fn, sweep);
}
