import { AspError } from '../asp-error.js';
import {
  FunctionSym,
  INFIMUM,
  isInt32,
  isStorableText,
  NumberSym,
  StringSym,
  SUPREMUM,
  type Sym,
} from './symbol.js';

const NAME = /[_']*[a-z][\w']*/y;
const NUMBER = /0x[\da-fA-F]+|0o[0-7]+|0b[01]+|0|[1-9]\d*/y;
const STRING_PART = /[^"\\\n]*/y;
const BOUND = /#inf(imum)?|#sup(remum)?/y;
const SPACE = /[ \t\r\n]*/y;
const NO_TERMS: readonly Sym[] = Object.freeze([]);

/** Each operator's precedence and meaning. A result that is no integer is undefined in clingo. */
const OPERATORS = new Map<string, readonly [number, (a: number, b: number) => number]>([
  ['^', [1, (a, b) => a ^ b]],
  ['?', [2, (a, b) => a | b]],
  ['&', [3, (a, b) => a & b]],
  ['+', [4, (a, b) => a + b]],
  ['-', [4, (a, b) => a - b]],
  ['*', [5, (a, b) => a * b]],
  ['/', [5, (a, b) => (b === 0 ? NaN : Math.trunc(a / b))]],
  ['\\', [5, (a, b) => a % b]],
  ['**', [6, (a, b) => (b < 0 ? 0 : a ** b)]],
]);

class TermReader {
  at = 0;

  /** `printed` is for clingo's own output, where a space ends a symbol: `a -b` is two symbols. */
  constructor(
    private readonly text: string,
    private readonly printed: boolean,
  ) {}

  fail(problem: string): never {
    const excerpt = this.text.slice(Math.max(0, this.at - 60), this.at + 60);
    throw new AspError('program', `cannot read the term \`${excerpt}\`: ${problem}`);
  }

  expected(what: string): never {
    return this.fail(`expected ${what} at column ${this.at + 1}`);
  }

  peek(): string | undefined {
    if (!this.printed) this.match(SPACE);
    return this.text[this.at];
  }

  term(lowest = 1): Sym {
    let left = this.operand();
    for (;;) {
      const next = this.peek();
      if (next === undefined || next === ',' || next === ')') return left;
      const sign = this.text.startsWith('**', this.at) ? '**' : next;
      const operator = OPERATORS.get(sign);
      if (!operator || operator[0] < lowest) return left;
      this.at += sign.length;
      const right = this.term(sign === '**' ? operator[0] : operator[0] + 1);
      left = this.number(operator[1](this.valueOf(left), this.valueOf(right)));
    }
  }

  private operand(): Sym {
    const first = this.peek() ?? '';
    if (first >= '0' && first <= '9') return this.number(Number(this.match(NUMBER)));
    if (this.take('"')) return this.string();
    const name = this.match(NAME);
    if (name) return new FunctionSym(name, this.take('(') ? this.arguments() : NO_TERMS, true);
    if (this.take('(')) return this.group();
    if (this.take('-')) return this.negation();
    if (this.take('~')) return this.number(~this.valueOf(this.operand()));
    if (this.take('|')) {
      const value = this.valueOf(this.term());
      return this.take('|') ? this.number(Math.abs(value)) : this.expected('`|`');
    }
    const bound = this.match(BOUND);
    if (bound) return bound.startsWith('#inf') ? INFIMUM : SUPREMUM;
    return this.expected('a term without variables');
  }

  private negation(): Sym {
    this.peek();
    // Read the sign with the digits: -2147483648 fits in 32 bits, but 2147483648 does not.
    const digits = this.match(NUMBER);
    if (digits) return this.number(-Number(digits));
    const term = this.operand();
    if (term.type === 'function') return new FunctionSym(term.name, term.arguments, !term.positive);
    return this.number(-this.valueOf(term));
  }

  private string(): Sym {
    let value = this.match(STRING_PART);
    while (this.text[this.at] === '\\') {
      const escaped = this.text[++this.at];
      if (escaped !== 'n' && escaped !== '"' && escaped !== '\\') this.expected('n, " or \\');
      this.at++;
      value += (escaped === 'n' ? '\n' : escaped) + this.match(STRING_PART);
    }
    if (this.text[this.at] !== '"') this.expected('a closing quote');
    this.at++;
    return new StringSym(value);
  }

  private arguments(): readonly Sym[] {
    if (this.take(')')) return NO_TERMS;
    const terms = [this.term()];
    while (this.take(',')) terms.push(this.term());
    // A copy drops the array's spare capacity, which adds up over millions of terms.
    return this.take(')') ? terms.slice() : this.expected('`,` or `)`');
  }

  private group(): Sym {
    const terms: Sym[] = [];
    let comma = this.take(',');
    if (!comma && this.peek() !== ')') {
      do terms.push(this.term());
      while ((comma = this.take(',')) && this.peek() !== ')');
    }
    if (!this.take(')')) this.expected('`)`');
    return terms.length === 1 && !comma ? terms[0] : new FunctionSym('', terms, true);
  }

  private number(value: number): Sym {
    if (Number.isNaN(value)) this.fail('it divides by zero');
    return isInt32(value)
      ? new NumberSym(value | 0)
      : this.fail(`${String(value)} is beyond 32 bits`);
  }

  private valueOf(term: Sym): number {
    return term.type === 'number' ? term.number : this.fail(`${term.toString()} is not a number`);
  }

  private take(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  private match(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    return pattern.test(this.text) ? this.text.slice(this.at, (this.at = pattern.lastIndex)) : '';
  }
}

/** A ground term, with its arithmetic worked out. */
export function parseSymbol(text: string): Sym {
  const reader = new TermReader(text, false);
  if (!isStorableText(text)) reader.fail('it holds a NUL or half a surrogate pair');
  const symbol = reader.term();
  return reader.peek() === undefined ? symbol : reader.expected('the end');
}

/** The symbols of a model that clingo has printed on one line, each with its text. */
export function* printedSymbols(line: string): Generator<readonly [Sym, string]> {
  const reader = new TermReader(line, true);
  while (reader.at < line.length) {
    const start = reader.at;
    yield [reader.term(), line.slice(start, reader.at)];
    if (reader.at < line.length && line[reader.at] !== ' ') reader.expected('a space');
    reader.at++;
  }
}
