// The evidence that a run of capitalized words is, or ends in, a person's name.
import {
  NAME_PARTICLES,
  NAME_SUFFIXES,
  PERSONAL_VERBS,
  PLACE_PREPOSITIONS,
  RELATIVES,
  SPEECH_VERBS,
  SURNAME_TITLES,
  TITLES,
} from './cue-words.js';
import {
  isHumanName,
  isInWordNet,
  isRole,
  isTown,
  mayBeGiven,
  mayBePerson,
  mayBePlace,
  nameKind,
  nounLemma,
  rarity,
  verbLemma,
} from './lexicon.js';
import { cue, phraseOf, type Run } from './name-runs.js';
import { startsClause } from './tag-words.js';
import { wordAt, type Word } from './word.js';

export interface Candidate {
  /** The name, without the titles before it. */
  readonly name: Run;
  /** Roughly the log-odds that it is a person's. */
  readonly score: number;
}

const INITIALS = /^(?:\p{Lu}\.){1,3}$|^\p{Lu}$/u;

const LONGEST_NAME = 5;

/** The likeliest person's name in the run. `ordinary` holds the document's lower-case words. */
export function findPerson(run: Run, ordinary: ReadonlySet<string>): Candidate | undefined {
  const { words } = run;
  let best: Candidate | undefined;
  for (let begin = run.begin; begin < run.end; begin++) {
    if (!words[begin].capitalized || isTitle(run, begin)) continue;
    let end = begin + 1;
    while (end < run.end && end - begin < LONGEST_NAME && continuesName(run, begin, end)) end++;
    while (!words[end - 1].capitalized) end--;
    const name = { words, begin, end };
    const score =
      spellingScore(name, ordinary) +
      (begin > run.begin ? prefixScore(name) : leftScore(name)) +
      (end < run.end ? suffixScore(words[end]) : rightScore(name));
    if (!best || score > best.score) best = { name, score };
  }
  return best;
}

export function isInitials(word: Word): boolean {
  return INITIALS.test(word.text);
}

function isTitle({ words, begin, end }: Run, index: number): boolean {
  const word = cue(words[index]);
  if (!TITLES.has(word)) return false;
  const last = index === end - 1 || NAME_SUFFIXES.has(words[index + 1].lower);
  return !(SURNAME_TITLES.has(word) && index > begin && last);
}

function continuesName(run: Run, begin: number, index: number): boolean {
  const [previous, word] = [run.words[index - 1], run.words[index]];
  if (!word.capitalized) return NAME_PARTICLES.has(word.lower);
  if (isTitle(run, index)) return false;
  if (isInitials(word) || NAME_SUFFIXES.has(word.lower) || rarity(word.lower) > 35) return true;
  if (isPersonalName(word.lower)) return true;
  if (isInflectedVerb(word)) return false;
  // An ordinary word can be a surname, but only after given names.
  const afterGiven = index === begin + 1 || isInitials(previous) || isGiven(previous.lower);
  return afterGiven && isHumanName(word.lower);
}

function isGiven(lower: string): boolean {
  return lower === 'will' || nameKind(lower.split('-')[0]) === 'given';
}

function isPersonalName(lower: string): boolean {
  const kind = nameKind(lower);
  return kind === 'given' || kind === 'surname' || kind === 'person';
}

function isAcronym({ text, lower }: Word): boolean {
  return text.length > 1 && text === text.toUpperCase() && !NAME_SUFFIXES.has(lower);
}

function isUnlisted({ text, lower }: Word): boolean {
  return /^\p{Lu}\p{Ll}+$/u.test(text) && rarity(lower) > 50 && !isInWordNet(lower);
}

/** How much one word looks like part of a name. */
function wordScore(word: Word, first: boolean, ordinary: ReadonlySet<string>): number {
  const { lower } = word;
  if (!word.capitalized || NAME_SUFFIXES.has(lower)) return first ? -3 : 0.5;
  const kind = nameKind(cue(word).replaceAll('.', ''));
  if (isInitials(word)) return kind === 'place' || lower === 'u.s.' ? -4 : 1;
  if (/\d|\../.test(lower) || kind === 'nationality') return -4;
  const band = rarity(lower);
  const commonness =
    (band <= 10 ? 2 : band <= 20 ? 1.5 : band <= 35 ? 1 : 0) + (ordinary.has(lower) ? 1 : 0);
  if (isGiven(lower) && (!lower.includes('-') || isHumanName(lower.split('-')[1]))) {
    return first ? 3 - commonness / 2 : 1.5;
  }
  if (kind === 'surname' || kind === 'person') return 1.5 - (first ? commonness / 2 : 0);
  if (isAcronym(word) && (lower.length < 5 || !isHumanName(lower))) return -3;
  if (kind) return first ? -2 : -0.5;
  if (lower.split('-').some((part, i) => i > 0 && rarity(part) <= 35 && word.text.includes(part))) {
    return -4;
  }
  if (!isHumanName(lower)) {
    if (band <= 50) return -3.5;
    return isInWordNet(nounLemma(lower)) && !mayBePerson(lower) ? -2 : 0;
  }
  if (commonness > 0) {
    return first
      ? -1 - commonness
      : (mayBePerson(lower) && !isRole(lower) ? 0.5 : 0) - commonness / 2;
  }
  return isInWordNet(lower) && !mayBePerson(lower) ? -0.5 : 1;
}

function spellingScore(name: Run, ordinary: ReadonlySet<string>): number {
  const { words, begin, end } = name;
  const first = words[begin];
  let score = wordScore(first, true, ordinary);
  if (end - begin === 1) {
    if (isInitials(first)) return -9;
    if (startsClause(words, begin) && rarity(first.lower) <= 35) score -= 1.5;
    if (!isPersonalName(first.lower) && isTown(first.text)) score -= 0.5;
    if (!isPersonalName(first.lower) && mayBePlace(first.lower)) score -= 1;
    return score - 1.5;
  }
  // A place that is a given name too: "Georgia O'Keeffe".
  if (nameKind(first.lower) === 'place' && !isAcronym(first) && isHumanName(first.lower))
    score += mayBeGiven(first.lower) ? 3.5 : 1;
  for (let i = begin + 1; i < end; i++) score += wordScore(words[i], false, ordinary);
  if (words.slice(begin, end).every(isInitials)) return -9;
  // Two words that no dictionary has, neither spelt like a brand, are most often a name.
  if (words.slice(begin, end).every(isUnlisted)) score += 0.5;
  if (nameKind(phraseOf(name)) === 'person') score += 3;
  return score - Math.max(0, end - begin - 3);
}

/** The evidence from the word just before the name, when it is in the same run: a title, say. */
function prefixScore({ words, begin, end }: Run): number {
  const word = words[begin - 1];
  if (TITLES.has(cue(word))) return 4;
  if (isPersonalName(word.lower) || isInitials(word) || !word.capitalized) return -3;
  if (isRole(word.lower) || RELATIVES.has(word.lower)) return 1.5;
  if (nameKind(word.lower)) return end - begin === 1 ? -2 : 0;
  return !word.pos.startsWith('NNP') || isInflectedVerb(word) ? 0 : -1.5;
}

/**
 * A name followed by more capitalized words is usually part of a thing's name, unless the next word
 * is a headline's verb.
 */
function suffixScore(word: Word): number {
  return isInflectedVerb(word) ? -0.5 : -2.5;
}

export function isInflectedVerb({ lower }: Word): boolean {
  const lemma = verbLemma(lower);
  return (
    lemma !== lower && (/ed$/.test(lower) || PERSONAL_VERBS.has(lemma) || SPEECH_VERBS.has(lemma))
  );
}

function leftScore({ words, begin }: Run): number {
  const [before, previous] = [wordAt(words, begin - 2), wordAt(words, begin - 1)];
  if (RELATIVES.has(previous.lemma)) return 3;
  if (previous.text === ',' && RELATIVES.has(before.lemma)) return 2;
  if (previous.pos === 'NN' && (TITLES.has(previous.lower) || isRole(previous.lower))) return 2;
  if (previous.lemma === 'marry' || previous.lemma === 'wed') return 2.5;
  if (previous.lower === 'to' && /^(?:marry|married|marriage|engage|engaged)$/.test(before.lemma)) {
    return 2.5;
  }
  if (SPEECH_VERBS.has(previous.lemma)) return before.text === ',' || before.pos === "''" ? 2 : 0.5;
  if (/^(?:DT|PRP\$)$/.test(previous.pos) && previous.lower !== 'that') return -2.5;
  return PLACE_PREPOSITIONS.has(previous.lower) ? -2 : 0;
}

function rightScore({ words, end }: Run): number {
  const [next, after] = [wordAt(words, end), wordAt(words, end + 1)];
  const verb = next.pos === 'RB' || next.lemma === 'have' || next.lemma === 'be' ? after : next;
  if (verb.pos.startsWith('VB')) {
    if (SPEECH_VERBS.has(verb.lemma) || PERSONAL_VERBS.has(verb.lemma)) return 2;
  }
  if (next.pos === 'POS') return RELATIVES.has(after.lemma) ? 2.5 : 0.5;
  if (next.lower === 'who' || (next.text === ',' && after.lower === 'who')) return 2;
  if (next.text === ',' || next.pos === '-LRB-') {
    const age = /^\d\d?$/.test(after.text) && /^(?:,|\.|-RRB-)$/.test(wordAt(words, end + 2).pos);
    if (age) return 2;
    if (after.lower === 'which') return -1.5;
  }
  if (next.lower === 'and' && (after.lower === 'his' || after.lower === 'her')) return 2;
  if (/^(?:VB[DZ]|MD)$/.test(next.pos)) return 0.5;
  return /^NNS?$/.test(next.pos) ? -1.5 : 0;
}
