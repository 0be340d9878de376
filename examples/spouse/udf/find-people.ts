import type { Sentence, Span } from 'deepdive-ts/udf';
import { isAboutMarriage } from './word-kinds.ts';

/** The runs of neighbouring tokens that have the same value, unless that is null or false. */
export function runs(values: (string | boolean | null)[]): Span[] {
  const spans: Span[] = [];
  for (let begin = 0, end = 1; begin < values.length; begin = end++) {
    if (!values[begin]) continue;
    while (values[end] === values[begin]) end++;
    spans.push({ begin, end });
  }
  return spans;
}

// The annotator misses unusual names. In a sentence about marriage, a capitalised noun is taken for
// one if it stands where people do: after "wife", or before a verb, "'s", "and" or ", who".
function missedNames({ tokens, posTags, nerTags }: Sentence): Span[] {
  if (!tokens.some(isAboutMarriage)) return [];
  const capitalised = tokens.map(
    (token, at) =>
      /^\p{Lu}\p{Ll}/u.test(token) && /^NNP?$/.test(posTags[at]) && !isAboutMarriage(token),
  );
  return runs(capitalised).filter(({ begin, end }) => {
    const tags = nerTags.slice(begin, end);
    if (tags.some((tag) => /PERSON|DATE/.test(tag)) || posTags[begin - 1] === 'DT') return false;
    if (isAboutMarriage(tokens[begin - (tokens[begin - 1] === ',' ? 2 : 1)] ?? '')) return true;
    const next = posTags.slice(end, end + 2).join(' ');
    return tags.every((tag) => tag === 'O') && /^(VB[DZ]|POS|CC|, (WP|DT|CD|PRP))/.test(next);
  });
}

/**
 * For each token of each sentence, the person whom it names, or null. A document gives a name in
 * full once and in part afterwards, so "Marie" stands for the first full name with that word in it.
 */
export function findPeople(sentences: Sentence[]): (string | null)[][] {
  const mentions = sentences.flatMap((sentence, index) =>
    [...runs(sentence.nerTags.map((tag) => tag === 'PERSON')), ...missedNames(sentence)].map(
      ({ begin, end }) => ({ index, begin, end, words: sentence.tokens.slice(begin, end) }),
    ),
  );
  const fullNames = new Map<string, string>();
  for (const { words } of mentions.filter(({ words }) => words.length > 1)) {
    // "Elizabeth Barrett Browning" is also "Elizabeth Barrett" and "Elizabeth Browning".
    const shorter = words.slice(1).map((word) => `${words[0]} ${word}`);
    const name = shorter.map((each) => fullNames.get(each)).find(Boolean) ?? words.join(' ');
    for (const form of [...words, ...shorter, words.join(' ')]) {
      if (!fullNames.has(form)) fullNames.set(form, name);
    }
  }
  const people = sentences.map(({ tokens }) => tokens.map((): string | null => null));
  for (const { index, begin, end, words } of mentions) {
    const name = words.join(' ');
    people[index].fill(fullNames.get(name) ?? name, begin, end);
  }
  return people;
}
