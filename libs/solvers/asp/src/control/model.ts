import { printedSymbols } from '../symbols/parse-symbol.js';
import type { Sym } from '../symbols/symbol.js';

export interface Model {
  /** Counts from 1 in each search. */
  readonly number: number;
  /** With `solve.enum_mode` set to brave or cautious, a model is the consequences found so far. */
  readonly type: 'stable' | 'brave' | 'cautious';
  /** The shown atoms and terms, or with `allAtoms` every true atom. */
  readonly symbols: readonly Sym[];
  /**
   * One sum for each priority, the highest first. Sums wrap at 32 bits, except in the model of a
   * `SolveResult`.
   */
  readonly cost: readonly number[];
  /** True only under `optN`, which finds optimal models again after the proof. */
  readonly optimalityProven: boolean;
  /** The symbols, as clingo prints them. */
  toString(): string;
}

/** The predicate under which control.lua names atoms that have no symbol. Users never see it. */
export const ALIAS = '__deepdive_alias';

export function isAlias(symbol: Sym): boolean {
  return symbol.type === 'function' && symbol.name === ALIAS;
}

const TYPES = {
  StableModel: 'stable',
  BraveConsequences: 'brave',
  CautiousConsequences: 'cautious',
} as const;

export type ModelHeader = [number, keyof typeof TYPES, number[], boolean];

/** Most models of a search are never looked at, so the symbols are parsed on demand. */
export class PrintedModel implements Model {
  readonly number: number;
  readonly type: Model['type'];
  cost: readonly number[];
  readonly optimalityProven: boolean;
  readonly #text: string;
  #symbols?: readonly Sym[];

  constructor([number, type, cost, proven]: ModelHeader, text: string, hasAliases: boolean) {
    this.number = number;
    this.type = TYPES[type];
    this.cost = cost;
    this.optimalityProven = proven;
    this.#text = text;
    if (hasAliases) {
      this.#symbols = this.symbols.filter((symbol) => !isAlias(symbol));
      this.#text = this.#symbols.join(' ');
    }
  }

  get symbols(): readonly Sym[] {
    return (this.#symbols ??= Array.from(printedSymbols(this.#text), ([symbol]) => symbol));
  }

  toString(): string {
    return this.#text;
  }
}
