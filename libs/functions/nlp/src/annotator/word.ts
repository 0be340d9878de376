export interface Token {
  /** In the Penn Treebank's spelling, which is what taggers know. */
  readonly text: string;
  readonly begin: number;
  readonly end: number;
}

/** A token with its tags, which the annotator's steps fill in and correct. */
export interface Word extends Token {
  readonly lower: string;
  readonly capitalized: boolean;
  lemma: string;
  pos: string;
  ner: string;
}

/** Stands before the first word and after the last, so that rules need no bounds checks. */
export const NO_WORD: Readonly<Word> = {
  text: '',
  begin: 0,
  end: 0,
  lower: '',
  capitalized: false,
  lemma: '',
  pos: '',
  ner: 'O',
};

export function wordAt(words: readonly Word[], index: number): Readonly<Word> {
  return index >= 0 && index < words.length ? words[index] : NO_WORD;
}

/** The set of the words in a text, split at white space. */
export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}
