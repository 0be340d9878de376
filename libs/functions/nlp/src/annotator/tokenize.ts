import { pennSpelling } from '../penn-spelling.js';
import { ABBREVIATIONS, NUMBER_ABBREVIATIONS, SENTENCE_OPENERS } from './cue-words.js';
import type { Token } from './word.js';

// Every repetition is bounded, so that no text can make the search quadratic.
const LETTERS = String.raw`[\p{L}\p{N}][\p{L}\p{N}\p{M}\u00ad]{0,99}`;
const JOINER = String.raw`[-‐‑'’_]|(?<=\d)[.,:/](?=\d)|(?<=[A-Z])&(?=[A-Z])|\.(?=(?:com|org|net|gov|edu)\b)`;
const PICTURE = String.raw`\p{Extended_Pictographic}[\ufe0f\p{Emoji_Modifier}]?`;
const TOKEN = new RegExp(
  [
    String.raw`(?:https?://|www\.)[^\s\p{C}<>"“”]{0,500}[\w/]`,
    String.raw`\w[\w.+-]{0,63}@[\w-]{1,63}(?:\.[\w-]{1,63}){1,5}`,
    String.raw`(?:[A-Za-z]\.){2,8}|Ph\.D\.`,
    String.raw`[A-Z]{1,3}\$|[@#][A-Za-z_]\w{0,99}`,
    `(${LETTERS}(?:(?:${JOINER})${LETTERS}){0,9})`,
    String.raw`['’](?:s|\d0s)(?![\p{L}\p{N}])`,
    String.raw`\.{2,99}|-{2,99}|[?!]{1,99}|\x60\x60|''`,
    String.raw`${PICTURE}(?:\u200d${PICTURE}){0,9}|\p{Regional_Indicator}{2}`,
    String.raw`[^\s\p{Cc}\p{Cf}\p{Cs}]`,
  ].join('|'),
  'gu',
);
const CLITIC = /(?<=.)(?:n['’]t|['’](?:s|re|ve|ll|d|m))$|(?<=^can)not$/i;

/** Splits text as the Penn Treebank does: `don't` is two tokens, `Mr.` and `well-known` one. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  const add = (begin: number, end: number): void => {
    tokens.push({ text: pennSpelling(text, begin, end), begin, end });
  };
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    const word = match[1] as string | undefined;
    if (word && text[TOKEN.lastIndex] === '.' && keepsPeriod(word, text, TOKEN.lastIndex + 1)) {
      add(match.index, ++TOKEN.lastIndex);
      continue;
    }
    const clitic = word ? word.search(CLITIC) : -1;
    if (clitic > 0) add(match.index, match.index + clitic);
    add(match.index + Math.max(clitic, 0), TOKEN.lastIndex);
  }
  return tokens;
}

function keepsPeriod(word: string, text: string, after: number): boolean {
  if (text[after] === '.') return false;
  const rest = text.slice(after, after + 20);
  if (/^\p{Lu}$/u.test(word)) {
    // An initial, unless a sentence plainly starts next: "Henry V. He was…"
    const next = /^\s+(\p{L}+)(\.?)/u.exec(rest);
    return next ? next[2] === '.' || !SENTENCE_OPENERS.has(next[1]) : /^[\p{L},]/u.test(rest);
  }
  if (NUMBER_ABBREVIATIONS.has(word.toLowerCase())) return /^\s?\d/.test(rest);
  const capitalized = word[0] + word.slice(1).toLowerCase();
  return ABBREVIATIONS.has(capitalized);
}
