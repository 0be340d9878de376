export interface Range {
  readonly begin: number;
  readonly end: number;
}

/** A text, and where each of its tokens is. */
export interface Tokenised {
  readonly text: string;
  readonly ranges: readonly Range[];
}

/**
 * For each Penn Treebank token, the characters that it may stand for in a text. The first is used
 * to show it.
 */
const SPELLINGS = new Map(
  Object.entries({
    '-LRB-': '(',
    '-RRB-': ')',
    '-LSB-': '[',
    '-RSB-': ']',
    '-LCB-': '{',
    '-RCB-': '}',
    '``': '“"„«',
    "''": '”"»',
    '`': "‘'",
    '--': '—–',
    '...': '…',
  }),
);

const CLOSES = /^([.,;:!?%)\]}”…]+|['’](s|re|ve|d|ll|m)?|n['’]t)$/i;
const OPENS = /^[([{“‘$£€]$/;
/** A tokeniser may drop or respell a few characters. */
const MOST_SKIPPED = 12;

/** Running text from its tokens alone. */
export function joinTokens(tokens: readonly string[]): Tokenised {
  let [text, opened] = ['', true];
  const ranges = tokens.map((token) => {
    const shown = SPELLINGS.get(token)?.[0] ?? token;
    if (!opened && !CLOSES.test(shown)) text += ' ';
    opened = OPENS.test(shown);
    return { begin: text.length, end: (text += shown).length };
  });
  return { text, ranges };
}

/** Finds each token's place in the text that it came from. Undefined if a word is not there. */
export function alignTokens(text: string, tokens: readonly string[]): Tokenised | undefined {
  const plain = (value: string): string => value.replaceAll('’', "'").replace(/\s/g, ' ');
  const searched = plain(text);
  const ranges: Range[] = [];
  let at = 0;
  for (const token of tokens) {
    while (searched[at] === ' ') at++;
    const forms = [plain(token), ...(SPELLINGS.get(token) ?? '')];
    const isWord = !SPELLINGS.has(token) && /[\p{L}\p{N}]/u.test(token);
    const ahead = searched.slice(at, at + token.length + MOST_SKIPPED);
    const form = forms.find((form) => ahead.startsWith(form)) ?? (isWord ? forms[0] : '');
    const skipped = ahead.indexOf(form);
    if (skipped < 0) return undefined;
    ranges.push({ begin: at + skipped, end: (at += skipped + form.length) });
  }
  return { text, ranges };
}

/**
 * Aligns tokens with their text or, failing that, rebuilds a text from them. Undefined if there are
 * no tokens.
 */
export function placeTokens(
  content: string | null | undefined,
  tokens: readonly string[],
): Tokenised | undefined {
  if (tokens.length === 0) return undefined;
  return (content && alignTokens(content, tokens)) || joinTokens(tokens);
}
