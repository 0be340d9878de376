import type { Range } from '#base/diagnostics';
import type { Reporter } from '../reporter.js';

export interface Token {
  /** Keywords are names, because apps use words such as `end` for variables too. */
  readonly kind: 'name' | 'number' | 'string' | 'symbol' | 'unfinished' | 'end';
  /** For a string, its value. */
  readonly text: string;
  readonly range: Range;
  /** Its offset in its line, if it is the first token there. */
  readonly indent?: number;
}

const BLANK = /\s+|(?:#|\/\/)[^\r\n]*/y;
const NAME = /[\p{L}_][\p{L}\p{M}\p{N}_$]*/uy;
const NUMBER = /\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const SYMBOL = /:-|\?-|::|\+=|=>|[<>!=]=|<>|\|\||&&|[^]/uy;
const REST_OF_LINE = /[^\r\n]*/y;
const CLOSING_QUOTES: Readonly<Record<string, string>> = { '"': '"', "'": "'", '“': '”', '‘': '’' };
const ESCAPES: Readonly<Record<string, string>> = {
  b: '\b',
  t: '\t',
  n: '\n',
  f: '\f',
  r: '\r',
  '"': '"',
  "'": "'",
  '\\': '\\',
};

/** Never fails: a character that means nothing is a symbol, which no grammar rule expects. */
export function tokenize(text: string, report: Reporter): Token[] {
  const tokens: Token[] = [];
  let at = 0;
  let lineStart: number | undefined = 0;

  const match = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = at;
    return pattern.exec(text)?.[0];
  };
  const emit = (kind: Token['kind'], value: string, length = value.length): void => {
    const indent = lineStart === undefined ? undefined : at - lineStart;
    tokens.push({ kind, text: value, range: { start: at, end: at + length }, indent });
    at += length;
    lineStart = undefined;
  };

  while (at < text.length) {
    let found: string | undefined;
    if ((found = match(BLANK))) {
      const lastBreak = Math.max(found.lastIndexOf('\n'), found.lastIndexOf('\r'));
      if (lastBreak >= 0) lineStart = at + lastBreak + 1;
      at += found.length;
    } else if ((found = match(NAME))) emit('name', found);
    else if ((found = match(NUMBER))) emit('number', found);
    else if (text.startsWith('/*', at)) {
      const range = { start: at, end: at + 2 };
      const hint = 'start each line of the comment with `#`';
      report.error('block-comment', range, 'DDlog has no `/* … */` comments', hint);
      const close = text.indexOf('*/', at + 2);
      at = close < 0 ? text.length : close + 2;
    } else if (text[at] in CLOSING_QUOTES) {
      const end = endOfString(text, at);
      if (end) emit('string', stringValue(text, { start: at, end }, report), end - at);
      else {
        // The unfinished string stops before a period at the end of its line, so that the statement
        // ends there and the next one is still parsed.
        const { length } = match(REST_OF_LINE)!.trimEnd().replace(/\.$/, '');
        const range = { start: at, end: at + length };
        const hint = 'close it with `"` on the same line; a line break is written `\\n`';
        report.error('unfinished-string', range, 'this string does not end', hint);
        emit('unfinished', '', length);
      }
    } else emit('symbol', match(SYMBOL)!);
  }
  at = tokens.at(-1)?.range.end ?? 0;
  emit('end', '');
  return tokens;
}

function endOfString(text: string, start: number): number | undefined {
  const closing = CLOSING_QUOTES[text[start]];
  let escaped = false;
  for (let at = start + 1; at < text.length && text[at] !== '\n' && text[at] !== '\r'; at++) {
    if (text[at] === closing && !escaped) return at + 1;
    escaped = !escaped && text[at] === '\\';
  }
  return undefined;
}

function stringValue(text: string, range: Range, report: Reporter): string {
  const written = text.slice(range.start + 1, range.end - 1);
  if (text[range.start] !== '"') {
    const message = 'a string goes in plain double quotes';
    report.error('wrong-quotes', range, message, `write "${written}"`);
  }
  const value = written.replace(/\\(u[\da-fA-F]{4}|[^])/gu, (escape, code: string, at: number) => {
    if (code.length === 5) return String.fromCharCode(parseInt(code.slice(1), 16));
    if (code in ESCAPES) return ESCAPES[code];
    const start = range.start + 1 + at;
    const hint = `for a backslash, write two: \`\\${escape}\``;
    const where = { start, end: start + escape.length };
    report.error('unknown-escape', where, `\`${escape}\` is not an escape`, hint);
    return code;
  });
  if (/[\0\p{Surrogate}]/u.test(value)) {
    const message = 'the database cannot hold a zero character or half of a surrogate pair';
    report.error('bad-character', range, message, 'take it out of the string');
  }
  return value;
}
