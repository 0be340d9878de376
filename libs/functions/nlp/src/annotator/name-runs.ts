import { NAME_PARTICLES, ORGANIZATION_WORDS, SENTENCE_OPENERS } from './cue-words.js';
import { nameKind } from './lexicon.js';
import { startsClause } from './tag-words.js';
import { wordAt, type Word } from './word.js';

/**
 * A run of capitalized words, from `begin` up to but not including `end`. It may contain a name.
 */
export interface Run {
  readonly words: readonly Word[];
  readonly begin: number;
  readonly end: number;
}

/** No name is longer, and the bound keeps the work on each run small. */
const LONGEST_RUN = 12;
const FUNCTION_TAG = /^(?:DT|PDT|IN|TO|CC|PRP\$?|W.*|MD|EX|UH)$/;

export function findRuns(words: readonly Word[]): Run[] {
  const runs: Run[] = [];
  for (let begin = 0; begin < words.length; begin++) {
    if (!mayBeInName(words, begin)) continue;
    let end = begin + 1;
    while (end - begin < LONGEST_RUN) {
      const next = end + joinerLength(words, end);
      if (!mayBeInName(words, next)) break;
      end = next + 1;
    }
    runs.push({ words, begin, end });
    begin = end - 1;
  }
  return runs;
}

/** A word in the form that cue-words.ts lists: in lower case, with no final period. */
export function cue({ lower }: Word): string {
  return lower.endsWith('.') ? lower.slice(0, -1) : lower;
}

/** The run in the form that the lexicon lists: in lower case, with no periods. */
export function phraseOf({ words, begin, end }: Run): string {
  let phrase = words[begin].lower;
  for (let i = begin + 1; i < end; i++) phrase += ` ${words[i].lower}`;
  return phrase.replaceAll('.', '');
}

function mayBeInName(words: readonly Word[], index: number): boolean {
  const { capitalized, ner, pos, text, lower } = wordAt(words, index);
  if (!capitalized || ner !== 'O' || pos === '$') return false;
  if (SENTENCE_OPENERS.has(text)) return false;
  if (!FUNCTION_TAG.test(pos) || text === 'US') return true;
  if (lower !== 'will' && lower !== 'may') return nameKind(lower) !== undefined;
  return (
    !startsClause(words, index) ||
    (wordAt(words, index + 1).capitalized && words.at(-1)?.text !== '?')
  );
}

/** How many lower-case words at `index` join the parts of one name. */
function joinerLength(words: readonly Word[], index: number): number {
  const { text } = wordAt(words, index);
  if (NAME_PARTICLES.has(text)) return NAME_PARTICLES.has(wordAt(words, index + 1).text) ? 2 : 1;
  if (text === 'of' && ORGANIZATION_WORDS.has(cue(words[index - 1]))) return 1;
  return text === '&' && ORGANIZATION_WORDS.has(cue(wordAt(words, index + 2))) ? 1 : 0;
}
