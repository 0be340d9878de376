import { runInThisContext } from 'node:vm';

export type UserFunction = (...values: never[]) => unknown;

/** esbuild, and so tsx, wraps nested functions in calls of `__name`, so we must define it. */
export const NAMING_SHIM = '__name';

export function reviveFunction(source: string): UserFunction {
  const make = runInThisContext(`'use strict'; (${NAMING_SHIM}) => ${source}`, {
    filename: 'registered-function',
  }) as (name: (fn: unknown) => unknown) => UserFunction;
  return make((fn) => fn);
}
