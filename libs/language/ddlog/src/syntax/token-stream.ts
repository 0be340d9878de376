import type { Range } from '#base/diagnostics';
import type { Reporter } from '../reporter.js';
import type { Token } from './lexer.js';
import type { Name } from './syntax-tree.js';

/** Thrown, once the fault is reported, to give up on the statement. */
export class AbandonedStatement extends Error {}

/** Hints for what people write out of habit from other languages. */
const HABITS = new Map([
  ['==', 'equality is written `=`'],
  ['&&', 'join conditions with `,` or `and`'],
  [':', 'a rule has `:-` after its head, and a column is written `name type`'],
]);

export class TokenStream {
  position = 0;

  constructor(
    readonly tokens: readonly Token[],
    readonly report: Reporter,
  ) {}

  peek(ahead = 0): Token {
    return this.tokens[Math.max(0, Math.min(this.position + ahead, this.tokens.length - 1))];
  }

  get previous(): Token {
    return this.peek(-1);
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== 'end') this.position++;
    return token;
  }

  /** The symbol or word ahead. A quoted string never counts as one, whatever its text. */
  word(ahead = 0): string {
    const { kind, text } = this.peek(ahead);
    return kind === 'symbol' || kind === 'name' ? text : '';
  }

  at(text: string, ahead = 0): boolean {
    return this.word(ahead) === text;
  }

  atName(ahead = 0): boolean {
    return this.peek(ahead).kind === 'name';
  }

  accept(text: string): boolean {
    if (!this.at(text)) return false;
    this.position++;
    return true;
  }

  /** `lowerCase` is a keyword that may be written in any case. */
  acceptAnyCase(lowerCase: string): boolean {
    return this.word().toLowerCase() === lowerCase && this.accept(this.word());
  }

  expect(text: string, hint: string): void {
    if (!this.accept(text)) this.unexpected(`\`${text}\``, hint);
  }

  name(what: string, hint: string): Name {
    if (!this.atName()) this.unexpected(what, hint);
    const { text, range } = this.next();
    return { text, range };
  }

  separated<Item>(separator: string, item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(separator)) items.push(item());
    return items;
  }

  /** `(item, item, …)`. */
  parenthesized<Item>(what: string, item: () => Item): Item[] {
    this.expect('(', `put the ${what} in parentheses`);
    const items = this.separated(',', item);
    if (!this.accept(')')) {
      this.unexpected('`,` or `)`', `separate the ${what} with commas, and close them with \`)\``);
    }
    return items;
  }

  /** How far ahead the `)` is that closes the `(` ahead, or else where the statement ends. */
  closing(ahead: number): number {
    for (let depth = 0; ; ahead++) {
      if (this.at('(', ahead)) depth++;
      if (this.at(')', ahead) && --depth === 0) return ahead;
      if (this.endsStatement(ahead)) return ahead;
    }
  }

  endsStatement(ahead = 0): boolean {
    return this.at('.', ahead) || this.peek(ahead).kind === 'end';
  }

  /** From `first` to the last token read. */
  since(first: { range: Range }): Range {
    return { start: first.range.start, end: this.previous.range.end };
  }

  unexpected(expected: string, hint: string): never {
    const token = this.peek();
    if (token.kind === 'unfinished') throw new AbandonedStatement();
    const message = `expected ${expected}, but found ${describe(token)}`;
    this.abandon('syntax', token.range, message, HABITS.get(this.word()) ?? hint);
  }

  abandon(code: string, range: Range, message: string, hint: string): never {
    this.report.error(code, range, message, hint);
    throw new AbandonedStatement();
  }
}

function describe({ kind, text }: Token): string {
  if (kind === 'end') return 'the end of the text';
  if (kind === 'string') return 'a string';
  if (!/^\p{C}$/u.test(text)) return `\`${text}\``;
  return `the character U+${text.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')}`;
}
