import { inspect } from 'node:util';
import { AspError } from '../asp-error.js';
import { parseSymbol } from './parse-symbol.js';
import {
  compareSymbols,
  FunctionSym,
  IDENTIFIER,
  INFIMUM,
  isInt32,
  isStorableText,
  isSymbol,
  NumberSym,
  StringSym,
  SUPREMUM,
  type Sym as AnySym,
} from './symbol.js';

/** A ground term, which clingo calls a symbol. */
export type Sym = AnySym;

export function checkSymbol(value: unknown): Sym {
  if (isSymbol(value)) return value;
  throw new AspError('usage', `${inspect(value)} is not a symbol`, {
    hint: 'make one with Sym.number, Sym.string, Sym.function or Sym.parse',
  });
}

export function checkInteger(value: unknown): number {
  if (isInt32(value)) return value | 0;
  throw new AspError('usage', `${inspect(value)} is not an integer of 32 bits, as clingo's are`);
}

export function checkName(name: string): string {
  if (typeof name === 'string' && IDENTIFIER.test(name)) return name;
  throw new AspError('usage', `${inspect(name)} is not a name in clingo`, {
    hint: 'a name starts with a small letter, and goes on with letters, digits and _',
  });
}

export function checkText(text: string): string {
  if (typeof text !== 'string') throw new AspError('usage', `${inspect(text)} is not a string`);
  if (isStorableText(text)) return text;
  throw new AspError('usage', "clingo's text cannot hold a NUL or half a surrogate pair");
}

export const Sym = Object.freeze({
  number: (value: number): NumberSym => new NumberSym(checkInteger(value)),
  string: (value: string): StringSym => new StringSym(checkText(value)),
  function: (name: string, terms: readonly Sym[] = [], positive = true): FunctionSym =>
    new FunctionSym(name === '' ? name : checkName(name), terms.map(checkSymbol), positive),
  tuple: (terms: readonly Sym[]): FunctionSym => new FunctionSym('', terms.map(checkSymbol), true),
  infimum: INFIMUM,
  supremum: SUPREMUM,
  parse: parseSymbol,
  /** clingo's order, for `sort`. */
  compare: compareSymbols,
});
