import type { Key } from './label.js';
import type { Stratum } from './strata.js';

/** One piece of what an item shows. All of it is text, never markup. */
export type Part =
  | { kind: 'text'; text: string; style: 'plain' | 'strong' | 'muted' }
  | { kind: 'break' }
  | { kind: 'table'; rows: string[][] }
  | { kind: 'passage'; text: string; mentions: { begin: number; end: number; name: string }[] }
  | { kind: 'words'; words: string[]; highlights: { words: number[]; colour: string | null }[] };

/** A fact that the app found in a text, by the words of each of its mentions. */
export interface Candidate {
  probability: number;
  spans: number[][];
}

export interface Card {
  parts: Part[];
  /** The columns of its row in a file. */
  fields: [name: string, value: string | null][];
  candidates?: Candidate[];
}

export interface NewItem {
  readonly key: Key;
  readonly probability: number | null;
  readonly card: Card;
}

/** A kind of thing that can be marked in a text. If it has no named roles, `roles` is `['']`. */
export interface MarkKind {
  name: string;
  roles: string[];
  multiple: boolean;
}

/** How a sample was drawn, which decides what it can measure. */
export interface Design {
  mode: 'precision' | 'recall';
  strategy: 'stratified' | 'above' | 'random' | 'uncertain' | 'texts' | 'file';
  /** The relation that it measures, if it is one of the app's. */
  relation: string | null;
  threshold: number | null;
  /** The number of facts or texts that it was drawn from; 0 if that is not known. */
  population: number;
  /** For the 'stratified' strategy: those that had any facts, lowest first. */
  strata?: Stratum[];
  containing?: string;
  markKinds: MarkKind[];
}
