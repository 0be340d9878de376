import type { Range } from '#base/diagnostics';

export interface Token {
  readonly kind: 'name' | 'keyword' | 'number' | 'string' | 'symbol' | 'fault' | 'end';
  /**
   * The token's text. For a string it is the value, for a keyword the lower case, and for a `fault`
   * the error message.
   */
  readonly text: string;
  readonly range: Range;
  readonly hint?: string;
}

/** These may be written in any case. */
const KEYWORDS = new Set(
  'type random fixed origin distinct obs query if then else case in for exists forall'.split(' '),
);
const LITERALS = new Set(['true', 'false', 'null']);
const OLD_SPELLINGS = new Map([
  ['nonrandom', 'fixed'],
  ['guaranteed', 'distinct'],
  ['generating', 'origin'],
]);

const BLANK = /[\s\u200b]+|\/\/[^\r\n]*|\/\*[^]*?\*\//y;
const NAME = /[\p{L}_][\p{L}\p{M}\p{N}_]*/uy;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y;
const STRING = /"(?:[^"\\\r\n]|\\.)*"/y;
const OTHER_QUOTES = /'[^'\r\n]*'|“[^”\r\n]*”|‘[^’\r\n]*’/y;
const SYMBOL = /->|=>|[<>!=]=|&&|\|\||[^]/uy;
const ESCAPES: Readonly<Record<string, string>> = { b: '\b', t: '\t', n: '\n', f: '\f', r: '\r' };

type Reading = Omit<Token, 'range'>;

const fault = (text: string, hint: string): Reading => ({ kind: 'fault', text, hint });
const NOT_UTF8 = fault('this is not UTF-8', 'save the file as UTF-8');

function readName(written: string): Reading {
  const lower = OLD_SPELLINGS.get(written.toLowerCase()) ?? written.toLowerCase();
  if (KEYWORDS.has(lower) || LITERALS.has(written)) return { kind: 'keyword', text: lower };
  return { kind: 'name', text: written.normalize() };
}

function readString(written: string): Reading {
  if (written.includes('\uFFFD')) return NOT_UTF8;
  let unknown: string | undefined;
  const text = written.slice(1, -1).replace(/\\(u[\da-fA-F]{4}|.)/g, (escape, code: string) => {
    if (code.length === 5) return String.fromCharCode(parseInt(code.slice(1), 16));
    if (!(code in ESCAPES) && !`"'\\`.includes(code)) unknown ??= escape;
    return ESCAPES[code] ?? code;
  });
  if (!unknown) return { kind: 'string', text };
  return fault(`\`${unknown}\` is not an escape`, 'for a backslash, write two');
}

function readSymbol(written: string): Reading {
  if (written === '\uFFFD') return NOT_UTF8;
  if (written === '"') return fault('this string does not end', 'close it on the same line');
  return { kind: 'symbol', text: written };
}

const READERS: readonly [RegExp, (written: string) => Reading | undefined][] = [
  [BLANK, () => undefined],
  [NAME, readName],
  [NUMBER, (text) => ({ kind: 'number', text })],
  [STRING, readString],
  [OTHER_QUOTES, () => fault('a string goes in plain double quotes', 'write "…"')],
  [/\/\*[^]*/y, () => fault('this comment does not end', 'close it with `*/`')],
  [SYMBOL, readSymbol],
];

/** Never fails: what cannot be read is a `fault` token, which no grammar rule expects. */
export function tokenize(text: string, offset: number): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; at < text.length;) {
    for (const [pattern, read] of READERS) {
      pattern.lastIndex = at;
      const written = pattern.exec(text)?.[0];
      if (!written) continue;
      const reading = read(written);
      const start = offset + at;
      if (reading) tokens.push({ ...reading, range: { start, end: start + written.length } });
      at += written.length;
      break;
    }
  }
  const end = tokens.at(-1)?.range.end ?? offset;
  tokens.push({ kind: 'end', text: '', range: { start: end, end } });
  return tokens;
}
