/** What is judged, by its columns' values as text. It is the same in every run. */
export type Key = Readonly<Record<string, string | null>>;

export type Verdict = 'correct' | 'incorrect' | 'unsure';

/** Words of a text that were picked out: one run of them for each role, counted from 0. */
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

/** What the texts that were read for a relation's recall are filed under. */
export const recallSubject = (relation: string): string => `recall:${relation}`;

/** A field of a label as a column beside these keys. It gives way to a key of its name. */
export const fieldColumn = (field: string, keys: readonly string[]): string =>
  keys.includes(field) ? `dd_${field}` : field;

/** SQL for the verdict of a row of labels as true, false or null. */
export const TRUTH = `CASE verdict WHEN 'correct' THEN true WHEN 'incorrect' THEN false END`;
