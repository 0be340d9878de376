import { refuseUnknownOptions, UserError } from '#base/diagnostics';
import type { Step } from '#solvers/reasoning';
import { checkMemoryLimit, checkTimeLimit } from '../limits.js';

export interface StepOptions {
  readonly timeLimit?: number;
  readonly memoryLimit: number;
  readonly scale: number;
  readonly strategy: string;
  /** Each is `name=value`. */
  readonly constants: readonly string[];
}

const CONSTANT = 'const_';
const NAMES = ['time_limit', 'memory_limit', 'scale', 'opt_strategy'];
/**
 * Core-guided optimisation. Data tends to have many small, independent conflicts, which it resolves
 * one by one. clingo's default, branch and bound, must search their combinations to prove an
 * optimum.
 */
const DEFAULT_STRATEGY = 'usc,oll,disjoint,stratify';

export function readOptions({ options: given, path }: Step): StepOptions {
  const constants = Object.keys(given).filter((name) => name.startsWith(CONSTANT));
  refuseUnknownOptions(given, [...NAMES, `${CONSTANT}NAME`, ...constants], path);
  const scale = given.scale ?? 1000;
  if (typeof scale !== 'number' || !(scale > 0 && scale < Infinity)) {
    throw new UserError(`the option scale must be a number above 0, not ${scale}`);
  }
  const strategy = String(given.opt_strategy ?? DEFAULT_STRATEGY);
  if (!/^(bb|usc)(,\w+)*$/.test(strategy)) {
    throw new UserError(
      `the option opt_strategy must be bb or usc, with any of clingo's modifiers after commas, not ${strategy}`,
    );
  }
  return {
    timeLimit: checkTimeLimit(given.time_limit ?? undefined),
    memoryLimit: checkMemoryLimit(given.memory_limit ?? undefined),
    scale,
    strategy,
    constants: constants.map((name) => `${name.slice(CONSTANT.length)}=${given[name]}`),
  };
}
