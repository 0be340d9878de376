import type { Predicate } from '../language/program.js';
import { TupleTable } from './tuple-table.js';

export const FALSE = 0;
export const TRUE = 1;
export const UNKNOWN = 2;

/** The listed rows of a relation, by their values in some columns. */
export class Index {
  private readonly keys = new TupleTable();
  private readonly buckets: number[][] = [];

  constructor(private readonly columns: readonly number[]) {}

  add(tuple: Int32Array, row: number): void {
    (this.buckets[this.keys.add(this.columns.map((column) => tuple[column]))] ??= []).push(row);
  }

  rows(key: ArrayLike<number>): readonly number[] {
    const bucket = this.keys.find(key);
    return bucket < 0 ? [] : this.buckets[bucket];
  }

  get keyCount(): number {
    return this.keys.size;
  }
}

/** The ground atoms of one predicate that the evidence or the grounding has mentioned, as rows. */
export class Relation {
  /** Whether the atoms that the evidence leaves out are false. */
  closed = false;
  readonly rows = new TupleTable();
  /**
   * By row: 1, 0, a probability in between, or UNSTATED. Rows added by grounding come after these.
   */
  readonly stated: number[] = [];
  /** By row: the network's atom, or -1. */
  readonly atoms: number[] = [];
  /** The rows that a join scans: at first, those stated and not false. */
  readonly listed: number[] = [];
  /** The stated rows that are neither true nor false. */
  readonly uncertain: number[] = [];
  /** The columns not marked `!`. If any is marked, each key has exactly one true atom. */
  readonly keyColumns: readonly number[];
  /** The keys for which the evidence gives the true atom. */
  readonly takenKeys = new TupleTable();
  private readonly key: Int32Array;
  /** The listed rows that are not stated. */
  private readonly added = new Set<number>();
  private readonly indexes = new Map<string, Index>();

  constructor(readonly predicate: Predicate) {
    const { types, exclusive } = predicate;
    this.keyColumns = [...types.keys()].filter((column) => !exclusive.includes(column));
    this.key = new Int32Array(this.keyColumns.length);
  }

  /** A tuple's key columns, in an array that the next call overwrites. */
  keyOf(tuple: ArrayLike<number>): Int32Array {
    const { key, keyColumns } = this;
    for (let at = 0; at < key.length; at++) key[at] = tuple[keyColumns[at]];
    return key;
  }

  truthOf(tuple: ArrayLike<number>): number {
    const row = this.rows.find(tuple);
    const isStated = row >= 0 && row < this.stated.length;
    if (isStated && this.stated[row] === 1) return TRUE;
    if (isStated ? this.stated[row] === 0 : this.closed) return FALSE;
    return this.takenKeys.size > 0 && this.takenKeys.find(this.keyOf(tuple)) >= 0 ? FALSE : UNKNOWN;
  }

  rowOf(tuple: ArrayLike<number>): number {
    const row = this.rows.add(tuple);
    if (row === this.atoms.length) this.atoms.push(-1);
    return row;
  }

  list(row: number): void {
    if (row < this.stated.length || this.added.size === this.added.add(row).size) return;
    this.listed.push(row);
    for (const index of this.indexes.values()) index.add(this.rows.at(row), row);
  }

  indexOn(columns: readonly number[]): Index {
    let index = this.indexes.get(columns.join());
    if (index) return index;
    this.indexes.set(columns.join(), (index = new Index(columns)));
    for (const row of this.listed) index.add(this.rows.at(row), row);
    return index;
  }

  /** Whether every atom is true or false. */
  isDecided(): boolean {
    return this.closed && this.uncertain.length === 0;
  }
}
