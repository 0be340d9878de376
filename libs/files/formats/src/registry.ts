import { listed } from '#base/diagnostics';
import type { Encoder, FileFormat } from './file-format.js';
import { csv } from './formats/csv.js';
import { json } from './formats/json.js';
import { tsj } from './formats/tsj.js';
import { tsv } from './formats/tsv.js';

/**
 * Every file format, by its name in `--format` and deepdive.conf. If a relation has several files
 * in input/, the earliest format here wins. Add new ones last, so that no app's input changes.
 */
export const FORMATS = {
  tsj,
  tsv,
  csv,
  sql: { kind: 'sql', endings: ['sql'] },
  json,
} as const satisfies Record<string, FileFormat>;

export type FormatName = keyof typeof FORMATS;

type NameOf<Shape> = {
  [Name in FormatName]: (typeof FORMATS)[Name] extends Shape ? Name : never;
}[FormatName];

/** A format that rows can be read from. */
export type ReadableFormat = Exclude<FormatName, NameOf<{ kind: 'sql' }>>;
/** A format that rows can be both read from and written to. */
export type RowFormat = NameOf<{ encode: Encoder }>;

export const FORMAT_NAMES = Object.keys(FORMATS) as readonly FormatName[];

export const READABLE_FORMATS = FORMAT_NAMES.filter(
  (name): name is ReadableFormat => FORMATS[name].kind !== 'sql',
);

export const ROW_FORMATS = FORMAT_NAMES.filter(
  (name): name is RowFormat => 'encode' in FORMATS[name],
);

export function isRowFormat(name: string | undefined): name is RowFormat {
  return ROW_FORMATS.some((format) => format === name);
}

/** A format by its name, as the interface that all formats share. */
export function formatNamed(name: FormatName): FileFormat {
  return FORMATS[name];
}

/** For a hint: `.tsj, .tsv or .csv`. */
export function listEndings(names: readonly FormatName[]): string {
  return listed(names.map((name) => `.${FORMATS[name].endings[0]}`));
}
