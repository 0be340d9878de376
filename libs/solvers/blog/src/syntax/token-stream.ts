import { SourceError, type Range } from '#base/diagnostics';
import type { ModelDiagnostic } from '../sources.js';
import type { Token } from './lexer.js';
import type { Name, Parameter } from './syntax-tree.js';

/** Hints for tokens that people write out of habit from other languages. */
const HABITS = new Map([
  ['&&', 'write `&`'],
  ['||', 'write `|`'],
  ['=', 'to compare, write `==`'],
  ['.', 'a statement ends with `;`, and a name has no `.`'],
]);

export class TokenStream {
  position = 0;

  constructor(
    private readonly tokens: readonly Token[],
    readonly warnings: ModelDiagnostic[],
  ) {}

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    return this.tokens[this.peek().kind === 'end' ? this.position : this.position++];
  }

  /** The next token's text if it is a symbol or a keyword, and otherwise ''. */
  get word(): string {
    const { kind, text } = this.peek();
    return kind === 'symbol' || kind === 'keyword' ? text : '';
  }

  accept(word: string): boolean {
    return this.word === word && Boolean(this.next());
  }

  expect(word: string, hint?: string): void {
    if (!this.accept(word)) this.unexpected(`\`${word}\``, hint);
  }

  name(what: string): Name {
    const { kind, text, range } = this.peek();
    if (kind === 'keyword') this.unexpected(what, `\`${text}\` is a keyword, however it is cased`);
    if (kind !== 'name') this.unexpected(what);
    this.next();
    return { text, range };
  }

  type(): Name {
    const first = this.name('a type');
    if (this.word === '<') {
      throw new SourceError(`\`${first.text}<…>\` types are not supported`, first.range, {
        hint: 'use an array, such as `Real[]`, or a function',
      });
    }
    let { text } = first;
    for (; this.accept('['); text += '[]') this.expect(']');
    return { text, range: this.since(first) };
  }

  parameter(): Parameter {
    return { type: this.type(), name: this.name("a variable's name, after its type") };
  }

  commaSeparated<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(',')) items.push(item());
    return items;
  }

  /** `(item, …)`, which may be empty or absent. */
  parenthesized<Item>(item: () => Item): Item[] {
    if (!this.accept('(') || this.accept(')')) return [];
    const items = this.commaSeparated(item);
    if (!this.accept(')')) this.unexpected('`,` or `)`');
    return items;
  }

  /** From `first` to the last token read. */
  since(first: { readonly range: Range }): Range {
    return { start: first.range.start, end: this.tokens[this.position - 1].range.end };
  }

  unexpected(expected: string, hint?: string): never {
    const token = this.peek();
    if (token.kind === 'fault') throw new SourceError(token.text, token.range, token);
    throw new SourceError(`expected ${expected}, but found ${describe(token)}`, token.range, {
      hint: hint ?? HABITS.get(this.word),
    });
  }
}

function describe({ kind, text }: Token): string {
  if (kind === 'end') return 'the end of the file';
  if (kind === 'string') return 'a string';
  if (/^[ -~]|^\p{L}/u.test(text)) return `\`${text}\``;
  const code = text.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0');
  return `the character U+${code}`;
}
