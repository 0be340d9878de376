import { tagger } from './built-lexicon.js';
import { mayBeVerb, nameKind, nounLemma, rarity, verbLemma } from './lexicon.js';
import { wordAt, wordSet, type Token, type Word } from './word.js';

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
    being: 'be',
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

const ARTICLES = wordSet('a an the my his its our your their');
const SINGULAR_SUBJECTS = wordSet('he she it who');
const PLURAL_SUBJECTS = wordSet('i we they');
const OBJECT_START = /^(?:DT|PRP\$?|NNP)$/;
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

/** Whether the word starts a sentence or a quotation, where a capital does not suggest a name. */
export function startsClause(words: readonly Word[], index: number): boolean {
  const { pos } = wordAt(words, index - 1);
  return index === 0 || CLAUSE_STARTS.has(pos) || (index === 1 && pos === 'SYM');
}

/** The word's tag if its spelling alone decides it, as for punctuation and numbers. */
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
  if (/^(?:co|ex)-\p{Ll}|-in-law$/u.test(text)) return 'NN';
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

/** Corrects the tagger's common mistakes. The words before this one are already corrected. */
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
  if (lower === 'that') return thatTag(previous, next);
  if (pos === 'VBD' || pos === 'VBN') return pastTag(words, index);
  if (/^VB[PZ]?$/.test(pos) && ARTICLES.has(previous.lower)) return pos === 'VBZ' ? 'NNS' : 'NN';
  if (pos === 'NNS' && SINGULAR_SUBJECTS.has(previous.lower) && mayBeVerb(verbLemma(lower)))
    return 'VBZ';
  if (pos === 'NN' && mayBeVerb(lower)) {
    if (previous.pos === 'MD' || previous.lower === "n't") return 'VB';
    if (PLURAL_SUBJECTS.has(previous.lower)) return 'VBP';
    if (previous.pos === 'TO' && OBJECT_START.test(next.pos)) return 'VB';
  }
  return pos;
}

function thatTag(previous: Word, next: Word): string {
  const beforeVerb = /^(?:VB[DPZ]?|MD)$/.test(next.pos);
  if (/^(?:NN|,)/.test(previous.pos) && (beforeVerb || next.pos === 'RB')) return 'WDT';
  const alone = beforeVerb || /^(?:NN|[.,:]|IN|TO)$/.test(next.pos);
  return alone || (/^(?:IN|TO|``|)$/.test(previous.pos) && previous.lower !== 'so') ? 'DT' : 'IN';
}

/** Chooses between past tense ("she married") and participle ("she was married"). */
function pastTag(words: readonly Word[], index: number): string {
  const { pos, lower } = words[index];
  let before = index - 1;
  while (index - before < 4 && wordAt(words, before).pos === 'RB') before--;
  const [previous, next] = [wordAt(words, before), wordAt(words, index + 1)];
  if (/^(?:be|have|get)$/.test(previous.lemma) && previous.pos.startsWith('VB')) return 'VBN';
  if (!/[dt]$/.test(lower) || next.lower === 'by') return pos;
  if (ARTICLES.has(previous.lower)) return 'JJ';
  if (/^(?:NNP|PRP|WP|WDT)$/.test(previous.pos)) return 'VBD';
  return before >= 0 && OBJECT_START.test(next.pos) && !/^(?:nam|call)ed$/.test(lower)
    ? 'VBD'
    : pos;
}

function lemmaOf({ text, lower, pos }: Word): string {
  if (pos.startsWith('NNP')) return text;
  if (lower === "'s" && pos === 'VBZ') return 'be';
  const irregular = LEMMAS.get(lower);
  if (irregular) return irregular;
  if (pos === 'NNS') return nounLemma(lower);
  return pos.startsWith('VB') && pos !== 'VB' ? verbLemma(lower) : lower;
}
