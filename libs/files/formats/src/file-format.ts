import type { Column, CopyText } from '#base/sql';
import type { Sample, SampleOptions } from './sources/sample.js';

export interface EncodeOptions {
  /** Start with the columns' names. A format that always has them ignores this. */
  readonly header?: boolean;
  /** In CSV and TSV, put `'` before text that a spreadsheet would run as a formula. */
  readonly spreadsheetSafe?: boolean;
}

/** Turns rows into the bytes of one file. `splitRows` gives each value as PostgreSQL prints it. */
export type Encoder = (
  rows: CopyText,
  columns: readonly Column[],
  options: EncodeOptions,
) => AsyncIterable<Buffer>;

interface FormatBase {
  /** The endings of its files' names, without the dot. The first is the usual one. */
  readonly endings: readonly [Lowercase<string>, ...Lowercase<string>[]];
}

/** Lines of text, which we split into fields as they stream by. */
export interface TextFormat extends FormatBase {
  readonly kind: 'text';
  /** Chooses a `Syntax` for a file from its first lines, in UTF-8, and splits them with it. */
  readonly sample: (head: Buffer, options: SampleOptions) => Sample;
  /** A format without this is read-only. */
  readonly encode?: Encoder;
}

/** A value in a binary file. It is checked against the type of the column that it goes to. */
export type Value =
  | null
  | undefined
  | string
  | number
  | bigint
  | boolean
  | Date
  | Uint8Array
  | readonly Value[]
  | { readonly [key: string]: Value };

/** A row's values, by the names that the file gives its columns. */
export type NamedValues = Readonly<Record<string, Value>>;

/**
 * A format whose reader needs a file and not a stream of lines. Load its library with `import()`
 * inside `read` and `encode`, or every command would pay for it at start-up.
 */
export interface BinaryFormat extends FormatBase {
  readonly kind: 'binary';
  /**
   * `path` is a regular, uncompressed file, even if the source is compressed or is a pipe. Yield
   * `undefined` for a row with no data, such as a sheet's header, so that errors number the rows
   * as the file does. Throw if the file is damaged.
   */
  readonly read: (path: string) => AsyncIterable<NamedValues | undefined>;
  /** A format without this is read-only. */
  readonly encode?: Encoder;
}

/** SQL statements, which the database runs. They give us no rows to convert. */
export interface SqlFormat extends FormatBase {
  readonly kind: 'sql';
}

export type FileFormat = TextFormat | BinaryFormat | SqlFormat;
