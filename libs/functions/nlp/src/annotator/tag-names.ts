import {
  NAME_SUFFIXES,
  ORGANIZATION_WORDS,
  PLACE_ENDINGS,
  PLACE_OPENINGS,
  PLACE_PREPOSITIONS,
  THING_ENDINGS,
  TITLES,
} from './cue-words.js';
import { findPerson, isInflectedVerb, isInitials, type Candidate } from './find-person.js';
import {
  isInWordNet,
  isRole,
  isTown,
  mayBeGiven,
  mayBePlace,
  nameKind,
  rarity,
} from './lexicon.js';
import { cue, findRuns, phraseOf, type Run } from './name-runs.js';
import { startsClause } from './tag-words.js';
import { wordAt, type Word } from './word.js';

/** A candidate with this score is a person, and so are its words elsewhere in the document. */
const SURE = 1.5;
/** A candidate with this score is a person, unless its name is known to be an organization. */
const LIKELY = 0.5;
/** Added to the score of a name that "and" joins to a person. */
const LISTED = 2;

/**
 * Tags people, organizations and places. A document tends to give a name in full once and in part
 * afterwards, so the plain cases are settled first and then decide the doubtful ones.
 */
export function tagNames(sentences: readonly (readonly Word[])[]): void {
  const ordinary = new Set<string>();
  for (const words of sentences) {
    for (const word of words) if (!word.capitalized) ordinary.add(word.lower);
  }
  const known = new Map<string, string>();
  const doubtful: { run: Run; person?: Candidate }[] = [];
  const runs = sentences.flatMap(findRuns);
  for (const run of runs) {
    const person = findPerson(run, ordinary);
    const named = institutionOrPlace(run, person);
    if (named) {
      tag(run, named);
      const { lower } = run.words[run.begin];
      if (named === 'ORGANIZATION' && rarity(lower) > 35 && !nameKind(lower) && !known.has(lower)) {
        known.set(lower, named);
      }
    } else if (person && person.score >= SURE) {
      tagPerson(run, person.name);
      remember(person.name, known);
      // The loop also visits the runs that are added here.
      runs.push(...restOfHeadline(run, person.name));
    } else {
      doubtful.push({ run, person });
    }
  }
  // A short name such as "Ann" may be likely in one place and doubtful in the rest.
  for (const { person } of doubtful) {
    const name = person && person.score >= LIKELY ? person.name : undefined;
    if (name && name.end - name.begin === 1 && !known.has(phraseOf(name))) remember(name, known);
  }
  for (const { run, person } of doubtful) {
    const mention = knownMention(run, known, ordinary);
    if (mention) tagPerson(run, mention);
    else if (known.get(phraseOf(run)) === 'ORGANIZATION') tag(run, 'ORGANIZATION');
    else if (person && person.score + (isListedWithPerson(run) ? LISTED : 0) >= LIKELY)
      tagPerson(run, person.name);
    else tagRemainder(run);
  }
}

function tag({ words, begin, end }: Run, ner: string): void {
  for (const word of words.slice(begin, end)) {
    word.ner = ner;
    const mistagged = ner === 'PERSON' ? word.pos !== 'NNP' : !word.pos.startsWith('NNP');
    if (ner !== 'MISC' && word.capitalized && mistagged) {
      word.pos = 'NNP';
      word.lemma = word.text;
    }
  }
}

/** The runs beyond a verb next to the name: "Tom Ray" in the headline "Ann Lee Marries Tom Ray". */
function restOfHeadline({ words, begin, end }: Run, name: Run): Run[] {
  return [
    { words, begin, end: name.begin - 1, verb: name.begin - 1 },
    { words, begin: name.end + 1, end, verb: name.end },
  ].filter((rest) => rest.begin < rest.end && isInflectedVerb(words[rest.verb]));
}

function tagPerson(run: Run, name: Run): void {
  tag(name, 'PERSON');
  // Tags what comes before the titles too: "Texas" in "Texas Senator Ann Lee".
  let end = name.begin;
  while (end > run.begin && isTitleOrRole(run.words[end - 1])) end--;
  if (end === run.begin) return;
  const before = { ...run, end };
  const named = institutionOrPlace(before, undefined);
  if (named) tag(before, named);
  else tagRemainder(before);
}

/** Whether "and" joins the run to a person, as it does "Mileva" in "Albert and Mileva". */
function isListedWithPerson({ words, begin, end }: Run): boolean {
  const joined = (and: number, other: number): boolean =>
    /^(?:and|&)$/.test(wordAt(words, and).lower) && wordAt(words, other).ner === 'PERSON';
  return joined(begin - 1, begin - 2) || joined(end, end + 1);
}

function isTitleOrRole(word: Word): boolean {
  return TITLES.has(cue(word)) || isRole(word.lower);
}

function remember({ words, begin, end }: Run, known: Map<string, string>): void {
  // One mistake must not turn every mention of a country into a person.
  const isSurelyPerson =
    nameKind(words[begin].lower) === 'given' || TITLES.has(cue(wordAt(words, begin - 1)));
  for (const word of words.slice(begin, end)) {
    if (!isSurelyPerson && nameKind(word.lower) === 'place' && !mayBeGiven(word.lower)) continue;
    if (word.capitalized && !isInitials(word) && !NAME_SUFFIXES.has(word.lower)) {
      known.set(word.lower, 'PERSON');
    }
  }
}

/** The part of a run that repeats the name of somebody whom the document names elsewhere. */
function knownMention(
  { words, begin: first, end: last }: Run,
  known: ReadonlyMap<string, string>,
  ordinary: ReadonlySet<string>,
): Run | undefined {
  const isKnown = (index: number): boolean => known.get(words[index].lower) === 'PERSON';
  let begin = first;
  while (begin < last && !isKnown(begin)) begin++;
  if (begin === last) return undefined;
  let end = begin + 1;
  while (end < last && isKnown(end)) end++;
  if (end - begin === 1) {
    const { lower } = words[begin];
    // "in Washington", though the document is about George Washington.
    if (nameKind(lower) === 'place' && PLACE_PREPOSITIONS.has(wordAt(words, begin - 1).lower))
      return undefined;
    if (
      ordinary.has(lower) &&
      (last - first > 1 || (startsClause(words, begin) && rarity(lower) <= 10))
    ) {
      return undefined;
    }
  }
  // A relative with an unusual given name: "Erasmus Darwin" after "Charles Darwin".
  if (
    begin > first &&
    rarity(words[begin - 1].lower) > 50 &&
    !nameKind(words[begin - 1].lower) &&
    !isTitleOrRole(words[begin - 1])
  )
    begin--;
  return { words, begin, end };
}

/** The tag of a run whose own words show that it is not a person. */
function institutionOrPlace(run: Run, person: Candidate | undefined): string | undefined {
  const { words, begin, end } = run;
  if (end - begin === 1) return undefined;
  const cues = words.slice(begin, end).map(cue);
  const kind = nameKind(phraseOf(run));
  if (kind === 'place') return 'LOCATION';
  if (kind === 'organization') return 'ORGANIZATION';
  const last = cues[cues.length - 1];
  const keyword = cues.findLastIndex((word) => ORGANIZATION_WORDS.has(word));
  if (keyword >= 0) {
    // "Labour Party Leader Ann Lee" ends in a person all the same.
    const followed = person && person.score >= SURE && person.name.begin > begin + keyword;
    if (!followed) return 'ORGANIZATION';
  }
  if (PLACE_ENDINGS.has(last) && !(person && person.name.end === end && person.score >= 4)) {
    return 'LOCATION';
  }
  if (THING_ENDINGS.has(last) && !(person && person.name.end === end && person.score >= 3))
    return 'MISC';
  if (
    PLACE_OPENINGS.has(cues[0]) &&
    (end - begin === 2 || (/^(?:fort|mount|lake)$/.test(cues[0]) && end - begin === 3))
  )
    return 'LOCATION';
  return undefined;
}

/** Tags a run that is not a person's name, if the lexicon or the context says what it is. */
function tagRemainder(run: Run): void {
  const { words, begin, end } = run;
  const first = words[begin];
  const phrase = phraseOf(run);
  const kind = nameKind(phrase);
  const single = end - begin === 1;
  if (single && rarity(phrase) <= 35 && startsClause(words, begin) && !kind) return;
  const afterPreposition = /^(?:in|at|near|from|of|to|,)$/.test(wordAt(words, begin - 1).lower);
  const text = words
    .slice(begin, end)
    .map((word) => word.text)
    .join(' ');
  const unusual = rarity(phrase) > 50;
  if (kind === 'place' || phrase === 'us') tag(run, 'LOCATION');
  else if (kind === 'organization') tag(run, 'ORGANIZATION');
  else if (kind === 'nationality') tag(run, 'MISC');
  else if (
    unusual &&
    (mayBePlace(phrase) || (afterPreposition && isTown(text) && !isInWordNet(phrase)))
  )
    tag(run, 'LOCATION');
  else if (single && unusual && /^[A-Z&]{3,6}$/.test(text) && !TITLES.has(phrase))
    tag(run, 'ORGANIZATION');
  else if (!single && nameKind(cue(first).replaceAll('.', '')))
    tagRemainder({ words, begin, end: begin + 1 });
}
