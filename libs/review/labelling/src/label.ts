/**
 * Identifies what is labelled, by its columns' values as text. It stays the same from run to run.
 */
export type Key = Readonly<Record<string, string | null>>;

export type Verdict = 'correct' | 'incorrect' | 'unsure';

const SPELLINGS: readonly [RegExp, Verdict][] = [
  [/^(?:true|t|yes|y|1(?:\.0)?|correct)$/i, 'correct'],
  [/^(?:false|f|no|n|(?:0|-1)(?:\.0)?|incorrect)$/i, 'incorrect'],
  [/^(?:unsure|unknown|\?)$/i, 'unsure'],
];

/** The verdict that a file's text stands for, if any. */
export const parseVerdict = (text: string): Verdict | undefined =>
  SPELLINGS.find(([pattern]) => pattern.test(text.trim()))?.[1];

/** Words that a person marked in a text: a span for each role, as word indexes from 0. */
export interface Mark {
  name: string;
  spans: { role: string; words: number[] }[];
}

export interface Label {
  verdict: Verdict | null;
  tags: string[];
  note: string;
  marks: Mark[];
}

export const NO_LABEL: Readonly<Label> = { verdict: null, tags: [], note: '', marks: [] };

export interface KeyedLabel extends Partial<Label> {
  readonly key: Key;
}

/** The subject under which the labels of a relation's recall samples are saved. */
export const recallSubject = (relation: string): string => `recall:${relation}`;

/**
 * The column name for a label's field. It gets the prefix `dd_` if a key column has the same name.
 */
export const fieldColumn = (field: string, keys: readonly string[]): string =>
  keys.includes(field) ? `dd_${field}` : field;

/** SQL for the verdict of a row of labels as true, false or null. */
export const TRUTH = `CASE verdict WHEN 'correct' THEN true WHEN 'incorrect' THEN false END`;
