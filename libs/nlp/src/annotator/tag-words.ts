import { createRequire } from 'node:module';
import { nameKind, rarity } from './lexicon.js';
import { wordAt, wordSet, type Token, type Word } from './word.js';

interface TaggerToken {
  readonly value: string;
  readonly tag: 'word' | 'number' | 'punctuation';
  readonly pos?: string;
  /** With any entity type, the tagger takes `pos` as given. */
  readonly entityType?: string;
}

const require = createRequire(import.meta.url);
const tagger = (
  require('wink-pos-tagger') as () => { tag(tokens: TaggerToken[]): { pos: string }[] }
)();
const lemmatizer = require('wink-lemmatizer') as Record<'noun' | 'verb', (word: string) => string>;

const PUNCTUATION_TAGS = new Map<string, string>([
  ...[',', '.', '``', "''", '#', '-LRB-', '-RRB-'].map((mark) => [mark, mark] as const),
  ...[':', ';', '-'].map((mark) => [mark, ':'] as const),
  ['`', '``'],
  ['-LSB-', '-LRB-'],
  ['-LCB-', '-LRB-'],
  ['-RSB-', '-RRB-'],
  ['-RCB-', '-RRB-'],
  ['%', 'NN'],
  ['&', 'CC'],
]);

const LEMMAS = new Map(
  Object.entries({
    "n't": 'not',
    "'m": 'be',
    "'re": 'be',
    "'ve": 'have',
    "'ll": 'will',
    "'d": 'would',
    ca: 'can',
    wo: 'will',
    an: 'a',
    i: 'I',
    me: 'I',
    him: 'he',
    his: 'he',
    her: 'she',
    us: 'we',
    our: 'we',
    your: 'you',
    them: 'they',
    their: 'they',
  }),
);

const CLAUSE_STARTS = wordSet('`` -LRB- :');
const PARTICLES = wordSet('up out off down');
const CONTRACTED_SUBJECTS = wordSet('it he she that there here what who where how');

/** Gives a sentence's tokens their Penn tags and lemmas. */
export function tagWords(tokens: readonly Token[]): Word[] {
  const words = tokens.map(({ text, begin, end }): Word => {
    const lower = text.toLowerCase();
    const capitalized = lower !== text && /^(?:[ae]l-|d')?\p{Lu}/u.test(text);
    return { text, begin, end, lower, capitalized, lemma: lower, pos: '', ner: 'O' };
  });
  words.forEach((word, i) => (word.pos = evidentTag(words, i) ?? ''));
  const tagged = tagger.tag(
    // In lower case, or the tagger would call every capitalized noun and adjective a name.
    words.map(({ lower, pos }) => ({ value: lower, tag: 'word', pos, entityType: pos })),
  );
  words.forEach((word, i) => (word.pos ||= tagged[i].pos));
  words.forEach((word, i) => {
    word.pos = correctedTag(words, i);
    word.lemma = lemmaOf(word);
  });
  return words;
}

/** Whether the word would have a capital whatever it was. */
export function startsClause(words: readonly Word[], index: number): boolean {
  const { pos } = wordAt(words, index - 1);
  return index === 0 || CLAUSE_STARTS.has(pos) || (index === 1 && pos === 'SYM');
}

/** The tag that a word's spelling settles. */
function evidentTag(words: readonly Word[], index: number): string | undefined {
  const { text, lower, capitalized } = words[index];
  if (/^[a-z]+$/.test(text)) return undefined;
  const previous = wordAt(words, index - 1);
  const mark = PUNCTUATION_TAGS.get(text);
  if (mark) return mark;
  if (text === "'") return previous.lower.endsWith('s') ? 'POS' : "''";
  if (lower === "'s") {
    if (previous.lower === 'let') return 'PRP';
    return CONTRACTED_SUBJECTS.has(previous.lower) ? 'VBZ' : 'POS';
  }
  if (/^'?\d[\d.,:/-]*s?$/.test(text)) return 'CD';
  if (/^[A-Z]*\p{Sc}$/u.test(text)) return '$';
  if (!/[\p{L}\p{N}]/u.test(text)) {
    return /^[?!。！？]/.test(text) ? '.' : /^[-.]/.test(text) ? ':' : 'SYM';
  }
  if (!capitalized) return /.-.|^\d+(?:st|nd|rd|th)$/.test(text) ? 'JJ' : undefined;
  if (text === 'I') return 'PRP';
  const kind = nameKind(lower);
  if (kind === 'nationality') return lower.endsWith('s') ? 'NNPS' : 'JJ';
  if (rarity(lower) > 50) return 'NNP';
  if (!startsClause(words, index)) return undefined;
  return kind === 'given' && wordAt(words, index + 1).capitalized ? 'NNP' : undefined;
}

/** Mends the tagger's regular mistakes. Words before this one are already mended. */
function correctedTag(words: readonly Word[], index: number): string {
  const { pos, lower, capitalized } = words[index];
  const [previous, next] = [wordAt(words, index - 1), wordAt(words, index + 1)];
  if (capitalized && /^(?:NN|JJ|VB|RB)/.test(pos) && nameKind(lower) !== 'nationality') {
    const named = startsClause(words, index) ? /^(?:NN|JJ)/.test(pos) && next.capitalized : true;
    if (named) return pos === 'NNS' ? 'NNPS' : 'NNP';
  }
  // The tagger calls any word that it does not know a name.
  if (!capitalized && pos.startsWith('NNP')) return /[^su]s$/.test(lower) ? 'NNS' : 'NN';
  if (PARTICLES.has(lower) && previous.pos.startsWith('VB') && next.lower !== 'of') return 'RP';
  if (lower === 'that' && /^NN/.test(previous.pos) && /^(?:VB|MD)/.test(next.pos)) return 'WDT';
  if (pos === 'VBD' || pos === 'VBN') return pastTag(words, index);
  if (/^VBP?$/.test(pos)) {
    if (
      /^(?:DT|PRP\$|POS|JJ)$/.test(previous.pos) &&
      /^(?:an?|the|my|his|their|its|our|your)$/.test(previous.lower)
    )
      return 'NN';
  }
  return pos;
}

/** Tells "she married" from "she was married". */
function pastTag(words: readonly Word[], index: number): string {
  const { pos, lower } = words[index];
  if (!lower.endsWith('ed')) return pos;
  let before = index - 1;
  while (index - before < 4 && wordAt(words, before).pos === 'RB') before--;
  const [previous, next] = [wordAt(words, before), wordAt(words, index + 1)];
  if (/^(?:be|have|get)$/.test(previous.lemma) && previous.pos.startsWith('VB')) return 'VBN';
  if (/^(?:NNP|PRP|WP|WDT)$/.test(previous.pos) && next.lower !== 'by') return 'VBD';
  return pos;
}

function lemmaOf({ text, lower, pos }: Word): string {
  if (pos.startsWith('NNP')) return text;
  if (lower === "'s" && pos === 'VBZ') return 'be';
  const irregular = LEMMAS.get(lower);
  if (irregular) return irregular;
  if (pos === 'NNS') return lemmatizer.noun(lower);
  return pos.startsWith('VB') && pos !== 'VB' ? lemmatizer.verb(lower) : lower;
}
