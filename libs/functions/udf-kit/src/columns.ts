/** A JSON value. An integer too large for a `number` is a `bigint`. */
export type Json = null | boolean | number | bigint | string | Json[] | { [key: string]: Json };

/** What each type is read as. Decimals and times are strings, which lose no digit. */
interface Read {
  text: string;
  int: number;
  bigint: bigint;
  float: number;
  numeric: string;
  boolean: boolean;
  json: Json;
  date: string;
  timestamp: string;
}

/** What may be written as each type. */
interface Written extends Omit<Read, 'bigint' | 'numeric' | 'json' | 'date' | 'timestamp'> {
  bigint: bigint | number;
  numeric: string | number | bigint;
  json: unknown;
  date: string | Date;
  timestamp: string | Date;
}

export type Scalar = keyof Read;

type Nullable<Type extends string> = Type | `${Type}?`;
type ArrayOf<Type extends string> = Nullable<`${Type}[]`>;

/** `[]` makes an array, and `?` allows null: `'text?[]'` is an array of text or null. */
export type ColumnType =
  | Nullable<Scalar>
  | ArrayOf<Nullable<Scalar>>
  | ArrayOf<`${Nullable<Scalar>}[]`>
  | ArrayOf<`${Nullable<Scalar>}[][]`>;

/** Names and types, in the order of the DDlog declaration. Only the order must agree with it. */
export type Columns = Readonly<Record<string, ColumnType>>;

type Input<Type> = Type extends `${infer Inner}?`
  ? Input<Inner> | null
  : Type extends `${infer Inner}[]`
    ? Input<Inner>[]
    : Read[Type & Scalar];

type Output<Type> = Type extends `${infer Inner}?`
  ? Output<Inner> | null | undefined
  : Type extends `${infer Inner}[]`
    ? readonly Output<Inner>[]
    : Written[Type & Scalar];

export type InputRow<Of extends Columns> = { -readonly [Name in keyof Of]: Input<Of[Name]> };
export type OutputRow<Of extends Columns> = { readonly [Name in keyof Of]: Output<Of[Name]> };

/** A parsed column type. `element` is present for an array. */
export interface Shape {
  readonly scalar: Scalar;
  readonly nullable: boolean;
  readonly element?: Shape;
}

export interface Column {
  readonly name: string;
  readonly type: string;
  readonly shape: Shape;
}

const SCALARS: readonly Scalar[] = [
  'text',
  'int',
  'bigint',
  'float',
  'numeric',
  'boolean',
  'json',
  'date',
  'timestamp',
];

/**
 * Parses and checks the declared types. A script runs without being type-checked, so they may be
 * wrong.
 */
export function parseColumns(columns: Columns | undefined, side: 'input' | 'output'): Column[] {
  const entries = Object.entries(columns ?? {});
  if (entries.length === 0) throw new TypeError(`an extractor needs its ${side} columns`);
  return entries.map(([name, type]) => {
    const shape = shapeOf(String(type));
    if (shape) return { name, type, shape };
    throw new TypeError(
      `${side} column ${name} has the unknown type '${type}': ` +
        `use ${SCALARS.join(', ')}, with [] for an array and ? to allow null`,
    );
  });
}

function shapeOf(type: string): Shape | undefined {
  const nullable = type.endsWith('?');
  const name = nullable ? type.slice(0, -1) : type;
  if (name.endsWith('[]')) {
    const element = shapeOf(name.slice(0, -2));
    return element && { scalar: element.scalar, nullable, element };
  }
  const scalar = SCALARS.find((each) => each === name);
  return scalar && { scalar, nullable: nullable || scalar === 'json' };
}
