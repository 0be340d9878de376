/** What is judged, by its columns' values as text. It is the same in every run. */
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
