// What an engine's threads run.
import { reviveFunction, type UserFunction } from './revive-function.js';
import { runSweep, type Outcome, type Sweep } from './sweep.js';

/** Kept, so that later epochs run the machine code that the first one earned. */
const functions = new Map<string, UserFunction>();

export interface SentSweep {
  /** Of the registered function. */
  readonly source: string;
  readonly sweep: Sweep;
}

export default function sweepOnThread({ source, sweep }: SentSweep): Outcome {
  const fn = functions.get(source) ?? reviveFunction(source);
  functions.set(source, fn);
  return runSweep(fn, sweep);
}
