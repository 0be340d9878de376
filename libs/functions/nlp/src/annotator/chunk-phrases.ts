import type { DependencyTree } from './dependency-tree.js';
import { wordAt, wordSet, type Word } from './word.js';

export type PhraseKind =
  | 'noun'
  | 'adjective'
  | 'adverb'
  | 'finite'
  | 'infinitive'
  | 'participle'
  | 'preposition'
  | 'subordinator'
  | 'relative'
  | 'conjunction'
  | 'comma'
  | 'other';

/** A chunk: a noun phrase, a verb group or one word. Its words are already linked to its head. */
export interface Phrase {
  readonly kind: PhraseKind;
  readonly head: number;
  readonly end: number;
  readonly passive?: boolean;
}

const SUBORDINATORS = wordSet('that because if while although though whether unless whereas');
const AUXILIARIES = wordSet('be have do');
const NOUN_TAG = /^(?:NN|CD|FW|\$)/;
const MODIFIER_LABELS: Readonly<Record<string, string | undefined>> = {
  DT: 'det',
  PDT: 'det:predet',
  PRP$: 'nmod:poss',
  WP$: 'nmod:poss',
  CD: 'nummod',
  RB: 'advmod',
};
/** The bound keeps the search for a phrase's end linear. */
const LONGEST_PHRASE = 16;

/** Groups a sentence into noun phrases, verb groups and single words. */
export function chunkPhrases(words: readonly Word[], tree: DependencyTree): Phrase[] {
  const phrases: Phrase[] = [];
  for (let at = 0; at < words.length;) {
    const phrase = verbGroup(words, at, tree) ?? nounPhrase(words, at, tree) ?? oneWord(words, at);
    const previous = phrases.at(-1);
    const owned =
      phrase.kind === 'noun' && previous?.kind === 'noun' && words[at - 1].pos === 'POS';
    const graded = phrase.kind === 'adjective' && previous?.kind === 'adverb';
    if (owned || graded) {
      tree.link(previous.head, phrase.head, owned ? 'nmod:poss' : 'advmod');
      phrases.pop();
    }
    phrases.push(phrase);
    at = phrase.end;
  }
  return phrases;
}

export function adverbLabel({ lemma }: Word): string {
  return lemma === 'not' || lemma === 'never' ? 'neg' : 'advmod';
}

function verbGroup(
  words: readonly Word[],
  begin: number,
  tree: DependencyTree,
): Phrase | undefined {
  const first = words[begin];
  if (!/^(?:VB|MD|TO)/.test(first.pos)) return undefined;
  let head = begin;
  let passive = false;
  for (let at = begin + 1; at < begin + LONGEST_PHRASE; at++) {
    const [verb, { pos }] = [words[head], wordAt(words, at)];
    if (pos === 'RB') continue;
    const helps =
      verb.pos === 'TO' ? /^VBP?$/.test(pos) : verb.pos === 'MD' || AUXILIARIES.has(verb.lemma);
    if (!helps || !/^VB[PNGD]?$/.test(pos)) break;
    passive = verb.lemma === 'be' && /^VB[ND]$/.test(pos);
    head = at;
  }
  if (words[head].pos === 'TO') return undefined;
  for (let at = begin; at < head; at++) {
    const { pos, lemma } = words[at];
    const auxiliary = pos === 'TO' ? 'mark' : passive && lemma === 'be' ? 'auxpass' : 'aux';
    tree.link(at, head, pos === 'RB' ? adverbLabel(words[at]) : auxiliary);
  }
  let end = head + 1;
  if (wordAt(words, end).pos === 'RP') tree.link(end++, head, 'compound:prt');
  const kind =
    first.pos === 'TO' ? 'infinitive' : /^VB[GN]$/.test(first.pos) ? 'participle' : 'finite';
  return { kind, head, end, passive };
}

function nounPhrase(
  words: readonly Word[],
  begin: number,
  tree: DependencyTree,
): Phrase | undefined {
  if (/^(?:PRP|EX)$/.test(words[begin].pos)) return { kind: 'noun', head: begin, end: begin + 1 };
  let head = -1;
  for (let at = begin; at < begin + LONGEST_PHRASE; at++) {
    const word = wordAt(words, at);
    if (head >= 0 && word.ner === 'DATE' && words[head].ner !== 'DATE' && words[head].pos !== 'CD')
      break;
    if (NOUN_TAG.test(word.pos)) head = at;
    else if (!modifiesNoun(words, at, begin, head)) break;
  }
  if (head < 0) return undefined;
  let end = head + 1;
  // An amount or a date is headed by its currency or month.
  while (head > begin && words[head].pos === 'CD' && NOUN_TAG.test(words[head - 1].pos)) head--;
  for (let at = begin; at < end; at++) {
    const { pos } = words[at];
    const label =
      MODIFIER_LABELS[pos] ??
      (/^(?:JJ|VB)/.test(pos) ? 'amod' : NOUN_TAG.test(pos) ? 'compound' : 'punct');
    if (at !== head) tree.link(at, pos === 'RB' ? at + 1 : head, label);
  }
  if (wordAt(words, end).pos === 'POS') tree.link(end++, head, 'case');
  return { kind: 'noun', head, end };
}

function modifiesNoun(words: readonly Word[], at: number, begin: number, head: number): boolean {
  const [previous, { pos }, next] = [
    wordAt(words, at - 1),
    wordAt(words, at),
    wordAt(words, at + 1),
  ];
  if (/^(?:P?DT|PRP\$|WP\$)$/.test(pos))
    return at === begin || (head < 0 && /DT$/.test(previous.pos));
  if (pos.startsWith('JJ')) return head < 0 || /^(?:CD|NNP)$/.test(previous.pos);
  if (head >= 0 || at === begin) return false;
  if (pos === 'RB') return /^(?:JJ|VBN)/.test(next.pos);
  if (pos === ',') return previous.pos === 'JJ' && next.pos === 'JJ';
  return /^(?:VB[GN]|``)$/.test(pos);
}

function oneWord(words: readonly Word[], at: number): Phrase {
  return { kind: kindOf(words[at], wordAt(words, at - 1)), head: at, end: at + 1 };
}

function kindOf({ pos, lower }: Word, previous: Word): PhraseKind {
  if (pos === 'WRB' || (pos === 'IN' && SUBORDINATORS.has(lower))) return 'subordinator';
  if (pos === 'IN' || pos === 'TO') return 'preposition';
  if (pos.startsWith('W')) return /^(?:NN|,|PRP|DT)/.test(previous.pos) ? 'relative' : 'noun';
  if (pos === 'DT' || pos === 'PRP$') return 'noun';
  if (pos.startsWith('JJ')) return 'adjective';
  if (pos.startsWith('RB') || pos === 'RP') return 'adverb';
  if (pos === 'CC') return 'conjunction';
  return pos === ',' ? 'comma' : 'other';
}
