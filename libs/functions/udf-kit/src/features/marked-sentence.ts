/** A sentence as the features need it. `annotate` gives these, and so does a row of `sentences`. */
export interface MarkedSentence {
  readonly tokens: readonly string[];
  readonly lemmas: readonly (string | null)[];
  readonly posTags: readonly (string | null)[];
  readonly nerTags: readonly (string | null)[];
  readonly depTypes: readonly (string | null)[];
  /** Each token's head, counting from 1; 0 for the root. */
  readonly depHeads: readonly (number | null)[];
  /**
   * ddlib compares words by value. Without offsets, two words with the same markup and head count
   * as the same word on a dependency path.
   */
  readonly offsets?: readonly (number | null)[];
}

/** Tokens from `begin` up to but not including `end`, as `slice` takes them. */
export interface Span {
  readonly begin: number;
  readonly end: number;
}

/** A tag's text in a feature. A missing one is `None`, as Python prints it. */
export function tagText(tag: string | null | undefined): string {
  return tag ?? 'None';
}

export function phrase(tags: readonly (string | null)[], begin: number, end: number): string {
  let text = '';
  for (let at = begin; at < Math.min(end, tags.length); at++) {
    text = at === begin ? tagText(tags[at]) : `${text} ${tagText(tags[at])}`;
  }
  return text;
}
