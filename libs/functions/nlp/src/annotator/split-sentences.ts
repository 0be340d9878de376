import { LEADING_ABBREVIATIONS, SENTENCE_OPENERS } from './cue-words.js';
import { wordSet, type Token } from './word.js';

const STOP = /^(?:\.|[?!]+|[。！？])$/;
const CLOSERS = wordSet(`'' ' -RRB- -RSB- -RCB-`);
const LOWER_CASE = /^\p{Ll}+(?!\p{L})/u;
const UNFINISHED = wordSet(', ; & a an the of and or to in on at by for with from as');

/**
 * A line of this length was probably wrapped to a fixed width, so its end does not end a sentence.
 * A shorter or longer one is a heading, a list item or a paragraph.
 */
const WRAPPED_LINE = { shortest: 40, longest: 130 };

/** Ends sentences at their punctuation, and also at headings, list items and paragraph ends. */
export function splitSentences(text: string, tokens: readonly Token[]): Token[][] {
  const sentences: Token[][] = [];
  let first = 0;
  let lineBegin = 0;
  /** The latest token that is more than a closing quote or bracket. */
  let last = tokens[0];
  for (let i = 1; i < tokens.length; i++) {
    const [previous, next] = [tokens[i - 1], tokens[i]];
    const gap = text.slice(previous.end, next.begin);
    const lineEnds = gap.length > 0 ? (gap.match(/\r\n?|[\n\f\u2028\u2029]/g)?.length ?? 0) : 0;
    const closes = lineEnds === 0 && CLOSERS.has(next.text);
    if (
      (!closes && endsAtPunctuation(last, next, last !== previous)) ||
      (lineEnds > 0 && endsAtLineEnd(previous, next, lineEnds, previous.end - lineBegin))
    ) {
      sentences.push(tokens.slice(first, i));
      first = i;
    }
    if (lineEnds > 0) lineBegin = next.begin;
    if (!closes) last = next;
  }
  if (first < tokens.length) sentences.push(tokens.slice(first));
  return sentences;
}

function endsAtPunctuation(last: Token, next: Token, closed: boolean): boolean {
  if (STOP.test(last.text)) {
    if (STOP.test(next.text) || next.text === ',' || next.text === ';') return false;
    // "Why?" she asked.
    return !LOWER_CASE.test(next.text) || (last.text === '.' && !closed && next.begin > last.end);
  }
  // An abbreviation or an ellipsis may end a sentence too.
  return (
    last.text.endsWith('.') &&
    SENTENCE_OPENERS.has(next.text) &&
    !LEADING_ABBREVIATIONS.has(last.text.slice(0, -1))
  );
}

function endsAtLineEnd(previous: Token, next: Token, lineEnds: number, length: number): boolean {
  if (LOWER_CASE.test(next.text) || next.text === ',' || next.text === '.') return false;
  if (lineEnds > 1) return true;
  if (UNFINISHED.has(previous.text) || LEADING_ABBREVIATIONS.has(previous.text.slice(0, -1))) {
    return false;
  }
  return length < WRAPPED_LINE.shortest || length > WRAPPED_LINE.longest;
}
