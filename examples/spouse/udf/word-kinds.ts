// "and his second wife, the painter" and "and her late husband, actor" say the same thing.
// Reducing words to kinds lets the model learn that from few examples.

const WORDS: Record<string, string> = {
  SPOUSE: 'wife husband spouse hubby widow widower',
  MARRY: 'married marry marries marrying wed weds wedded remarried divorced divorces divorcing',
  MARRIAGE: 'marriage wedding divorce nuptials knot honeymoon newlyweds',
  KIN: `son daughter child children kids sons daughters father mother dad mom mum parents brother
    sister brothers sisters sibling cousin uncle aunt niece nephew grandson granddaughter
    grandfather grandmother stepson stepdaughter stepfather stepmother baby twin`,
  ASSOCIATE: `friend friends colleague assistant student pupil teacher tutor rival collaborator
    girlfriend boyfriend fiance fiancee fiancé fiancée lover mistress co-star lawyer attorney`,
  THEIR: 'his her',
  MY: 'my your our their',
  "'s": "'s ’s ' ’",
  BE: 'is was are were been be being has have had got get gets',
  UNSURE: "not never n't will would could might may plans engaged if",
};

const KIND_OF_WORD = new Map(
  Object.entries(WORDS).flatMap(([kind, words]) =>
    words.split(/\s+/).map((word) => [word, kind] as const),
  ),
);

const KEPT = new Set('and or with of to who whose by from for , ; : -lrb- -rrb- ( )'.split(' '));

function kindOf(token: string, posTag: string, nerTag: string): string {
  const word = token.toLowerCase().replace(/^(ex|then|now)-/, '');
  if (nerTag === 'PERSON') return 'PERSON';
  if (word.endsWith('-in-law')) return 'KIN';
  if (KEPT.has(word)) return word.replace('-lrb-', '(').replace('-rrb-', ')');
  const kind = KIND_OF_WORD.get(word);
  if (kind) return kind;
  if (posTag.startsWith('RB')) return '';
  if (/^(NN|JJ|CD|DT)/.test(posTag)) return 'THING';
  if (posTag.startsWith('VB')) return 'VERB';
  if (posTag.startsWith('PRP')) return 'PRONOUN';
  return /\p{L}/u.test(word) ? 'LINK' : 'MARK';
}

export function wordKinds(tokens: string[], posTags: string[], nerTags: string[]): string[] {
  return tokens.map((token, at) => kindOf(token, posTags[at], nerTags[at]));
}

/** A stretch of kinds as text, with runs merged and asides such as an age left out. */
export function outline(kinds: string[]): string {
  return kinds
    .filter(Boolean)
    .filter((kind, at, all) => kind !== all[at - 1])
    .join(' ')
    .replace(/\( THING \) ?/g, '')
    .replace(/^, THING , ?/, '')
    .replace(/(THEIR|'s|and|with) THING SPOUSE/g, '$1 SPOUSE')
    .replace(/SPOUSE of THING ,/g, 'SPOUSE ,')
    .trim();
}
