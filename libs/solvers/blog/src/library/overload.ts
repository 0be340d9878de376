import type { Type } from '../model.js';

/** One form of a built-in function or a distribution. */
export interface Overload<Result> {
  /** `T` stands for any one type. */
  readonly takes: readonly Type[];
  /** Whether `takes` may be given any number of times. */
  readonly repeats: boolean;
  readonly gives: Type;
  /** Arguments are never null. A bad one throws an `Error` that says what is wrong. */
  readonly apply: (...args: never[]) => Result;
}

/** A signature is as in `Real, Real -> Real` or `Real... -> M`, where `M` is `RealMatrix`. */
export type Form<Result> = readonly [
  name: string,
  signature: string,
  apply: (...args: never[]) => Result,
];

/** Groups overloads by name, in order. A call uses the first one that fits. */
export function byName<Result>(
  forms: readonly Form<Result>[],
): ReadonlyMap<string, readonly Overload<Result>[]> {
  const overloads = new Map<string, Overload<Result>[]>();
  for (const [name, signature, apply] of forms) {
    const [written, gives] = signature.replace(/\bM\b/g, 'RealMatrix').split(/ ?-> /);
    const takes = written ? written.replace('...', '').split(', ') : [];
    const overload = { takes, repeats: written.endsWith('...'), gives, apply };
    overloads.set(name, [...(overloads.get(name) ?? []), overload]);
  }
  return overloads;
}

export function need(condition: boolean, what: string, given?: number): void {
  if (!condition) throw new Error(given === undefined ? what : `${what}, but it is ${given}`);
}
