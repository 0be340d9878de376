export type Kind =
  | 'text'
  | 'char'
  | 'smallint'
  | 'integer'
  | 'bigint'
  | 'real'
  | 'double precision'
  | 'numeric'
  | 'boolean'
  | 'date'
  | 'timestamp'
  | 'timestamptz'
  | 'json'
  | 'jsonb'
  | 'uuid'
  /** Passed on as text, for PostgreSQL to check. */
  | 'other';

export interface ColumnType {
  /** For an array, the kind of its elements. */
  readonly kind: Kind;
  /** As declared, and 0 for a scalar. PostgreSQL lets any array have any number of them. */
  readonly dimensions: number;
  /** The numbers in `varchar(20)` or `numeric(8, 2)`. */
  readonly modifiers: readonly number[];
}

const SPELLINGS: Record<Exclude<Kind, 'other'>, readonly string[]> = {
  text: ['varchar', 'character varying', 'char varying', 'bpchar', 'citext', 'name', 'unknown'],
  char: ['character'],
  smallint: ['int2', 'smallserial', 'serial2'],
  integer: ['int', 'int4', 'serial', 'serial4'],
  bigint: ['int8', 'bigserial', 'serial8'],
  real: ['float4'],
  'double precision': ['float', 'float8', 'double'],
  numeric: ['decimal', 'dec'],
  boolean: ['bool'],
  date: [],
  timestamp: ['timestamp without time zone'],
  timestamptz: ['timestamp with time zone'],
  json: [],
  jsonb: [],
  uuid: [],
};

const KIND_OF_NAME = new Map(
  Object.entries(SPELLINGS).flatMap(([kind, names]) =>
    [kind, ...names].map((name) => [name, kind as Kind]),
  ),
);

const MOST_BITS_OF_REAL = 24;

/** Reads a PostgreSQL type in any of its spellings. */
export function parseColumnType(spelling: string): ColumnType {
  const lower = spelling.trim().toLowerCase().replace('pg_catalog.', '');
  const modifiers = /\((.*)\)/.exec(lower)?.[1].split(',').map(Number) ?? [];
  const dimensions = lower.split('[').length - 1 || Number(/^_|\sarray$/.test(lower));
  const name = lower
    .replace(/^_|\(.*\)|\[[\s\d]*\]|\barray\b/g, ' ')
    .replace(/\s+/g, ' ')
    .trim();
  // An array of boxes has semicolons between its elements, not commas, so we do not parse it.
  if (name === 'box') return { kind: 'other', dimensions: 0, modifiers };
  if (name === 'float' && modifiers[0] <= MOST_BITS_OF_REAL) {
    return { kind: 'real', dimensions, modifiers };
  }
  return { kind: KIND_OF_NAME.get(name) ?? 'other', dimensions, modifiers };
}

export function isInteger(kind: Kind): kind is 'smallint' | 'integer' | 'bigint' {
  return kind === 'integer' || kind === 'bigint' || kind === 'smallint';
}

export function isNumber(kind: Kind): boolean {
  return isInteger(kind) || kind === 'real' || kind === 'double precision' || kind === 'numeric';
}

export function isDate(kind: Kind): boolean {
  return kind === 'date' || kind === 'timestamp' || kind === 'timestamptz';
}

export function isJson(kind: Kind): boolean {
  return kind === 'json' || kind === 'jsonb';
}

/** Whether any text, even an empty one, may be a value of this type. */
export function takesAnyText({ kind, dimensions }: ColumnType): boolean {
  return dimensions === 0 && (kind === 'text' || kind === 'char' || kind === 'other');
}
