import {
  renderDiagnostic,
  ReportedError,
  SourceError,
  type Range,
  type SourceFile,
} from '#base/diagnostics';

export interface Token extends Range {
  readonly kind: 'word' | 'number' | 'text' | 'symbol' | 'stray' | 'end';
  /** The token as written, except that a `text` has its quotes and escapes removed. */
  readonly value: string;
  readonly startsLine: boolean;
}

/** A part of one of the user's files. */
export interface Place {
  readonly source: SourceFile;
  readonly range: Range;
}

export const MOST_MISTAKES = 10;
const GAP = /(?:\s+|\/\/[^\r\n]*|\/\*[^]*?\*\/)*/y;
const NUMBER = /(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?(?![\p{L}\p{N}_])/uy;
const WORD = /[\p{L}\p{N}_][\p{L}\p{M}\p{N}_'-]*/uy;
const TEXT = /"[^"\\\r\n]*(?:\\.[^"\\\r\n]*)*"/y;
const SYMBOL =
  /<=>|\.\.\.|=>|<=|>=|<>|!=|<<|>>|&&|\|\||:-|:=|\/(?!\*)|[-+*%&|^~!?@#$=<>.,:;()[\]{}]/y;
const STRAY = /\/\*|[^]/uy;
const PATTERNS = [
  ['symbol', /[(),]/y],
  ['number', NUMBER],
  ['word', WORD],
  ['text', TEXT],
  ['symbol', SYMBOL],
  ['stray', STRAY],
] as const;
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f' };

function unquote(quoted: string): string {
  return quoted
    .slice(1, -1)
    .replace(/\\(u[\da-fA-F]{4}|.)/g, (_, escape: string) =>
      escape.length > 1
        ? String.fromCharCode(parseInt(escape.slice(1), 16))
        : (ESCAPES[escape] ?? escape),
    );
}

export function describeAt({ source, range }: Place, message: string, hint?: string): string {
  return renderDiagnostic({ severity: 'error', code: 'mln', message, range, hint }, source);
}

export function errorAt(place: Place, message: string, hint?: string): ReportedError {
  return new ReportedError(describeAt(place, message, hint));
}

export function unsupported(what: string, range: Range, hint?: string): SourceError {
  return new SourceError(`${what} are not supported`, range, { hint });
}

function strayError(token: Token): SourceError {
  if (token.value === '/*') return new SourceError('this comment is never closed', token);
  if (token.value === '"') return new SourceError('this text has no closing quote', token);
  const code = token.value.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0');
  return new SourceError(`unexpected character \`${token.value}\` (U+${code})`, token, {
    hint: 'a constant with other characters than letters, digits, _ and - goes in "plain quotes"',
  });
}

/** Reads tokens as they are asked for, since evidence may run to millions of lines. */
export class Tokens {
  /** Where the last token taken ends. */
  end = 0;
  /** Tokens from `first` on have been scanned but not taken. */
  private readonly ahead: Token[] = [];
  private first = 0;
  private scanned = 0;
  private offset = 0;
  private statementStart = 0;

  constructor(readonly source: SourceFile) {}

  private scan(): Token {
    const { text } = this.source;
    GAP.lastIndex = this.offset;
    GAP.test(text);
    const start = GAP.lastIndex;
    let startsLine = this.offset === 0;
    for (let at = this.offset; at < start; at++) startsLine ||= '\r\n'.includes(text[at]);
    for (const [kind, pattern] of PATTERNS) {
      pattern.lastIndex = start;
      if (!pattern.test(text)) continue;
      const end = (this.offset = pattern.lastIndex);
      const written = text.slice(start, end);
      if (written === '/*') this.offset = text.length;
      return { kind, value: kind === 'text' ? unquote(written) : written, start, end, startsLine };
    }
    return { kind: 'end', value: '', start, end: start, startsLine: true };
  }

  peek(distance = 0): Token {
    while (this.scanned <= this.first + distance) this.ahead[this.scanned++] = this.scan();
    return this.ahead[this.first + distance];
  }

  take(): Token {
    const token = this.peek();
    if (++this.first === this.scanned) this.first = this.scanned = 0;
    this.end = token.end;
    return token;
  }

  /** Whether the token `distance` ahead is this symbol or word, and not a quoted text. */
  sees(value: string, distance = 0): boolean {
    const token = this.peek(distance);
    return token.value === value && token.kind !== 'text';
  }

  skip(value: string): boolean {
    return this.sees(value) && Boolean(this.take());
  }

  expect(value: string): void {
    if (!this.skip(value)) throw this.expected(`\`${value}\``);
  }

  word(what: string): Token {
    if (this.peek().kind !== 'word') throw this.expected(what);
    return this.take();
  }

  /** A number with its sign, if one lies ahead. */
  signedNumber(): Token | undefined {
    const signed = this.sees('-') || this.sees('+');
    if (this.peek(Number(signed)).kind !== 'number') return undefined;
    const first = this.take();
    if (!signed) return first;
    const { value, end } = this.take();
    return { ...first, kind: 'number', value: first.value === '-' ? `-${value}` : value, end };
  }

  constant(): Token {
    const { kind } = this.peek();
    const token = kind === 'word' || kind === 'text' ? this.take() : this.signedNumber();
    if (!token) throw this.expected('a constant');
    return token;
  }

  /** Parses comma-separated items, and then the closing bracket. */
  list<Item>(closing: string, item: () => Item): Item[] {
    const items: Item[] = [];
    if (this.skip(closing)) return items;
    do items.push(item());
    while (this.skip(','));
    if (!this.skip(closing)) throw this.expected(`\`,\` or \`${closing}\``);
    return items;
  }

  expected(what: string, hint?: string): SourceError {
    const token = this.peek();
    if (token.kind === 'stray') return strayError(token);
    if (token.kind === 'end' || (token.startsLine && this.end > this.statementStart)) {
      const range = { start: this.end, end: this.end };
      return new SourceError(`expected ${what} before the end of the line`, range, { hint });
    }
    const found = this.source.text.slice(token.start, token.end);
    return new SourceError(`expected ${what}, found \`${found}\``, token, { hint });
  }

  /**
   * Calls `statement` until the text ends. After an error it resumes at the next line, and at the
   * end it throws all the errors together.
   */
  statements(statement: () => void): void {
    const mistakes: string[] = [];
    while (this.peek().kind !== 'end' && mistakes.length < MOST_MISTAKES) {
      const first = this.peek();
      this.statementStart = first.start;
      try {
        statement();
      } catch (error) {
        if (!(error instanceof SourceError)) throw error;
        const place = { source: this.source, range: error.range };
        mistakes.push(describeAt(place, error.message, error.hint));
        while (this.peek() === first || !this.peek().startsLine) this.take();
      }
    }
    if (mistakes.length > 0) throw new ReportedError(mistakes.join('\n\n'));
  }
}
