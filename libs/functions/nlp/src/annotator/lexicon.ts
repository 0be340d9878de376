// What the annotator knows about words.
import { lemmatizer, wordNetSenses, wordTable } from './built-lexicon.js';

export type NameKind = 'given' | 'surname' | 'person' | 'place' | 'organization' | 'nationality';

const nameKinds = wordTable<NameKind>('name-kinds');
const roles = wordTable<1>('roles');
const givenNamesAndPlaces = wordTable<1>('given-names-and-places');
const humanNames = wordTable<1>('human-names');
const towns = wordTable<1>('towns');
const bands = wordTable<number>('bands');
const wordNetIndex = wordTable<number>('wn-words');

const NOT_A_WORD = 100;
const WORDNET_PLACE = 15;
const WORDNET_PERSON = 18;
const WORDNET_VERBS = { first: 29, last: 43 };

function senses(lower: string): readonly number[] {
  const index = wordNetIndex(lower);
  return index === undefined ? [] : wordNetSenses[index];
}

function withoutAccents(word: string): string {
  return /^[ -~]*$/.test(word) ? word : word.normalize('NFD').replace(/\p{M}/gu, '');
}

/** The kind of thing that a well-known name usually refers to. It may have several words. */
export function nameKind(lower: string): NameKind | undefined {
  return nameKinds(withoutAccents(lower));
}

/**
 * How rare a word is: from 10 for the commonest to 50 for rare ones, and 100 if the word lists do
 * not have it in lower case.
 */
export function rarity(lower: string): number {
  return bands(lower) ?? NOT_A_WORD;
}

/** Whether anybody is known to have this name. Many ordinary words are somebody's name. */
export function isHumanName(lower: string): boolean {
  const plain = withoutAccents(lower).replace(/^(?:[od]'|[ae]l-)/, '');
  return plain.split('-').some((part) => part && humanNames(part[0].toUpperCase() + part.slice(1)));
}

/** Whether a place's name is a common given name as well, as Virginia is. */
export function mayBeGiven(lower: string): boolean {
  return givenNamesAndPlaces(lower) === 1;
}

export function isTown(name: string): boolean {
  return towns(withoutAccents(name)) === 1;
}

/** Whether WordNet has it as a person: either somebody famous, or a kind of person. */
export function mayBePerson(lower: string): boolean {
  return senses(lower).includes(WORDNET_PERSON);
}

export function mayBePlace(lower: string): boolean {
  return senses(lower).includes(WORDNET_PLACE);
}

export function mayBeVerb(lower: string): boolean {
  return senses(lower).some((sense) => sense >= WORDNET_VERBS.first && sense <= WORDNET_VERBS.last);
}

export function isInWordNet(lower: string): boolean {
  return senses(lower).length > 0;
}

/** Whether it is an ordinary noun for a kind of person, as "chemist" is. */
export function isRole(lower: string): boolean {
  return roles(lower) === 1 || (rarity(lower) < NOT_A_WORD && senses(lower)[0] === WORDNET_PERSON);
}

export function nounLemma(lower: string): string {
  return lemmatizer.noun(lower);
}

export function verbLemma(lower: string): string {
  // The lemmatizer would take "hoped" for a form of "hop".
  const stem = /^([^aeiou]*[aeiou][^aeiouwxy])(?:ed|ing)$/.exec(lower)?.[1];
  return stem && mayBeVerb(`${stem}e`) ? `${stem}e` : lemmatizer.verb(lower);
}
