import { readFileSync } from 'node:fs';
import { phrase, type MarkedSentence, type Span } from './marked-sentence.js';

/** Sets of lemmas or phrases, by the name that features show. The first to hold a phrase counts. */
export type Dictionaries = Readonly<Record<string, ReadonlySet<string>>>;

export type NamedDictionaries = readonly (readonly [string, ReadonlySet<string>])[];

const LONGEST_KEYWORD = 3;
const LONGEST_ENTRY = 4;

/** A file with one phrase on each line. A relative path starts from the app's folder. */
export function loadDictionary(file: string | URL): Set<string> {
  const lines = readFileSync(file, 'utf8').split(/\r\n|\r|\n/);
  return new Set(lines.map((line) => line.trim()).filter(Boolean));
}

export function dictionaryWith(dictionaries: NamedDictionaries, text: string): string | undefined {
  return dictionaries.find(([, entries]) => entries.has(text))?.[0];
}

/**
 * The phrases that are in a dictionary. As in ddlib, none includes the last token of the sentence.
 */
export function keywordsOf(
  { lemmas }: MarkedSentence,
  dictionaries: NamedDictionaries,
): (Span & { readonly dictionary: string })[] {
  const keywords = [];
  for (let begin = 0; dictionaries.length > 0 && begin < lemmas.length; begin++) {
    for (let end = Math.min(lemmas.length - 1, begin + LONGEST_KEYWORD); end > begin; end--) {
      const dictionary = dictionaryWith(dictionaries, phrase(lemmas, begin, end));
      if (dictionary !== undefined) keywords.push({ begin, end, dictionary });
    }
  }
  return keywords;
}

/**
 * The dictionaries that IN_DICT features name. It copies a quirk of ddlib: it looks at the first
 * tokens of the sentence, as many as the span has, and not at the span itself.
 */
export function dictionariesOf(
  { lemmas }: MarkedSentence,
  span: Span,
  dictionaries: NamedDictionaries,
): string[] {
  const phrases: string[] = [];
  for (let end = span.end - span.begin; dictionaries.length > 0 && end > 0; end--) {
    for (let begin = Math.max(0, end - LONGEST_ENTRY); begin < end; begin++) {
      phrases.push(phrase(lemmas, begin, end));
    }
  }
  return dictionaries.flatMap(([name, entries]) =>
    phrases.some((text) => entries.has(text)) ? [name] : [],
  );
}
