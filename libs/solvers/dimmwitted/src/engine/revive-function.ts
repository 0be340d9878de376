import { runInThisContext } from 'node:vm';

export type UserFunction = (...values: never[]) => unknown;

/** esbuild, and so tsx, wraps the functions inside a function in a call that names them. */
export const NAMING_SHIM = '__name';

export function reviveFunction(source: string): UserFunction {
  const make = runInThisContext(`'use strict'; (${NAMING_SHIM}) => ${source}`, {
    filename: 'registered-function',
  }) as (name: (fn: unknown) => unknown) => UserFunction;
  return make((fn) => fn);
}
