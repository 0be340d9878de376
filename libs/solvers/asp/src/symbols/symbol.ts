import { inspect } from 'node:util';

export type Sym = NumberSym | StringSym | FunctionSym | InfimumSym | SupremumSym;

abstract class BaseSym {
  /** As clingo prints it. */
  abstract toString(): string;

  equals(this: Sym, other: Sym): boolean {
    return compareSymbols(this, other) === 0;
  }

  [inspect.custom](): string {
    return this.toString();
  }
}

export class NumberSym extends BaseSym {
  readonly type = 'number';

  constructor(readonly number: number) {
    super();
  }

  toString(): string {
    return String(this.number);
  }
}

export class StringSym extends BaseSym {
  readonly type = 'string';

  constructor(readonly string: string) {
    super();
  }

  toString(): string {
    return quoteString(this.string);
  }
}

/** A constant has no arguments, and a tuple's name is empty. */
export class FunctionSym extends BaseSym {
  readonly type = 'function';
  readonly arguments: readonly Sym[];

  constructor(
    readonly name: string,
    terms: readonly Sym[],
    /** False under classical negation, as in `-p(1)`. */
    readonly positive: boolean,
  ) {
    super();
    this.arguments = terms;
  }

  toString(): string {
    const head = this.positive ? this.name : `-${this.name}`;
    if (this.name && this.arguments.length === 0) return head;
    let text = `${head}(`;
    for (const [i, term] of this.arguments.entries()) text += (i ? ',' : '') + term.toString();
    return text + (!this.name && this.arguments.length === 1 ? ',)' : ')');
  }
}

export class InfimumSym extends BaseSym {
  readonly type = 'infimum';

  toString(): string {
    return '#inf';
  }
}

export class SupremumSym extends BaseSym {
  readonly type = 'supremum';

  toString(): string {
    return '#sup';
  }
}

export const INFIMUM = new InfimumSym();
export const SUPREMUM = new SupremumSym();
export const IDENTIFIER = /^[_']*[a-z][\w']*$/;

export function isSymbol(value: unknown): value is Sym {
  return value instanceof BaseSym;
}

export function isInt32(value: unknown): value is number {
  return typeof value === 'number' && (value | 0) === value;
}

/** clingo's strings are UTF-8, and end at a NUL. */
export function isStorableText(text: string): boolean {
  return !/[\0\p{Surrogate}]/u.test(text);
}

export function quoteString(text: string): string {
  if (!/["\\\n]/.test(text)) return `"${text}"`;
  return `"${text.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
}

function rank(symbol: Sym): number {
  switch (symbol.type) {
    case 'infimum':
      return 0;
    case 'number':
      return 1;
    case 'string':
      return 3;
    case 'function':
      return symbol.arguments.length === 0 ? 2 : 4;
    case 'supremum':
      return 5;
  }
}

/** Compares by code point, like clingo's UTF-8 bytes. JavaScript's `<` compares UTF-16 units. */
function compareText(a: string, b: string): number {
  if (a === b) return 0;
  let at = 0;
  while (a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

export function compareSymbols(a: Sym, b: Sym): number {
  let order = rank(a) - rank(b);
  if (order !== 0) return order;
  if (a.type === 'number' && b.type === 'number') return a.number - b.number;
  if (a.type === 'string' && b.type === 'string') return compareText(a.string, b.string);
  if (a.type !== 'function' || b.type !== 'function') return 0;
  order =
    Number(b.positive) - Number(a.positive) ||
    a.arguments.length - b.arguments.length ||
    compareText(a.name, b.name);
  for (let i = 0; order === 0 && i < a.arguments.length; i++) {
    order = compareSymbols(a.arguments[i], b.arguments[i]);
  }
  return order;
}
