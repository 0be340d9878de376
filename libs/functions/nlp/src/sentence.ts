/** One sentence's markup. Every array has one entry for each token. */
export interface Sentence {
  /** Counts from 0 within the document, as CoreNLP does. */
  readonly index: number;
  readonly text: string;
  /** As the document spells them. */
  readonly tokens: string[];
  readonly lemmas: string[];
  /** Penn Treebank tags. */
  readonly posTags: string[];
  /** PERSON, ORGANIZATION, LOCATION, MISC, DATE, TIME, MONEY, PERCENT, NUMBER, ORDINAL, or O. */
  readonly nerTags: string[];
  /** Where each token starts in the document, in UTF-16 units. */
  readonly offsets: number[];
  readonly endOffsets: number[];
  /** Universal Dependencies, as in `nsubj` and `nmod:of`. Empty if they were not asked for. */
  readonly depTypes: string[];
  /** Each token's head, counting from 1; 0 for the root. Empty if they were not asked for. */
  readonly depHeads: number[];
}
