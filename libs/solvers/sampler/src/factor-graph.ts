import { functionValue, type FactorFunctionId } from './factor-functions.js';

export const ROLES = { query: 0, evidence: 1, observation: 2 } as const;

/** In a table: this category, or pair of categories, adds nothing. */
export const NO_WEIGHT = -1;

/**
 * A factor graph as columns in shared memory. A world's log-probability is, up to a constant, the
 * sum over factors of weight × feature value × function value.
 */
export interface FactorGraph {
  readonly variables: {
    readonly count: number;
    /** 0 for a Boolean, whose values are 0 and 1. */
    readonly categories: Uint32Array;
    readonly role: Uint8Array;
    readonly value: Uint32Array;
    /** Where the variable's soft label begins in `truthiness`, or -1 if it has none. */
    readonly truthinessAt: Int32Array;
    /** For each soft label, a probability for each value. */
    readonly truthiness: Float64Array;
  };
  readonly weights: {
    readonly count: number;
    readonly initial: Float64Array;
    readonly fixed: Uint8Array;
  };
  readonly factors: {
    readonly count: number;
    readonly fn: Uint8Array;
    readonly weight: Uint32Array;
    readonly featureValue: Float64Array | Uint8Array;
    /** Factor f has the atoms from `atomStart[f]` up to `atomStart[f + 1]`. */
    readonly atomStart: Uint32Array;
  };
  /** An atom holds when its variable has the value `equals`. */
  readonly atoms: { readonly variable: Uint32Array; readonly equals: Uint32Array | Uint8Array };
  /** Table t has the weight ids from `start[t]` up to `start[t + 1]`; any may be NO_WEIGHT. */
  readonly tables: { readonly start: Uint32Array; readonly weight: Int32Array };
  /**
   * Each adds its feature value × one weight of its table to the log-probability. The weight is the
   * one for the category of the `first` variable, or for the categories of both variables, with
   * that of the `second` varying fastest.
   */
  readonly tableFactors: {
    readonly count: number;
    readonly table: Uint32Array;
    readonly first: Int32Array;
    /** -1 where there is only one variable. */
    readonly second: Int32Array;
    readonly featureValue: Float64Array;
  };
}

/** A factor's function value when each variable v has the value `state[position[v]]`. */
export function factorValue(
  { factors, atoms }: FactorGraph,
  factor: number,
  state: Int32Array,
  position: Int32Array,
): number {
  const first = factors.atomStart[factor];
  const last = factors.atomStart[factor + 1] - 1;
  let failing = 0;
  for (let atom = first; atom < last; atom++) {
    if (state[position[atoms.variable[atom]]] !== atoms.equals[atom]) failing++;
  }
  const head = state[position[atoms.variable[last]]] === atoms.equals[last];
  return functionValue(factors.fn[factor] as FactorFunctionId, last - first, failing, head);
}

/**
 * Writes to `into` the values of a variable that a factor's atoms mention, and returns their
 * number. The factor treats all other values alike. For a Boolean the list is always just 1.
 */
export function namedValues(
  { variables, factors, atoms }: FactorGraph,
  factor: number,
  variable: number,
  into: Int32Array,
): number {
  if (variables.categories[variable] === 0) {
    into[0] = 1;
    return 1;
  }
  let count = 0;
  for (let atom = factors.atomStart[factor]; atom < factors.atomStart[factor + 1]; atom++) {
    if (atoms.variable[atom] !== variable) continue;
    let i = 0;
    while (i < count && into[i] !== atoms.equals[atom]) i++;
    if (i === count) into[count++] = atoms.equals[atom];
  }
  return count;
}
