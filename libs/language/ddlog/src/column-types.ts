/** The type of a bare `NULL` or string, which takes whatever type its place asks for. */
export const UNTYPED = 'unknown';

/** From narrowest to widest: each can hold the values of those before it. */
const NUMBERS = ['smallint', 'integer', 'bigint', 'numeric', 'real', 'double precision'];
const TEXTS = ['bpchar', 'varchar', 'text'];
const MOMENTS = ['date', 'timestamp', 'timestamptz'];
const WITHOUT_ORDER = 'json xml point line lseg box path polygon circle'.split(' ');
const OTHERS = `boolean jsonb uuid bytea time timetz interval money varbit inet cidr macaddr
  tsvector tsquery int4range int8range numrange daterange tsrange tstzrange oid name`.split(/\s+/);
const BUILT_IN = new Set([...NUMBERS, ...TEXTS, ...MOMENTS, ...WITHOUT_ORDER, ...OTHERS]);

const SPELLINGS = new Map(
  Object.entries({
    smallint: ['int2', 'smallserial', 'serial2'],
    integer: ['int', 'int4', 'serial', 'serial4'],
    bigint: ['int8', 'bigserial', 'serial8'],
    numeric: ['decimal', 'dec'],
    real: ['float4'],
    'double precision': ['float', 'float8'],
    boolean: ['bool'],
    bpchar: ['char', 'character'],
    varchar: ['character varying', 'char varying'],
    varbit: ['bit', 'bit varying'],
    timestamp: ['timestamp without time zone'],
    timestamptz: ['timestamp with time zone'],
    time: ['time without time zone'],
    timetz: ['time with time zone'],
  }).flatMap(([type, spellings]) => spellings.map((spelling) => [spelling, type])),
);

export const TYPE_NAMES: readonly string[] = [...SPELLINGS.keys(), ...BUILT_IN];

/**
 * One spelling for each type, and one that is safe to cast to. So `serial` is `integer`, and
 * `varchar(n)` loses its length: a cast to it would cut text short, where an insert refuses it.
 */
export function normalType(written: string): string {
  const size = /\(.*\)/.exec(written)?.[0] ?? '';
  const words = baseName(written);
  const array = written.endsWith('[]') ? '[]' : '';
  if (words === 'float' && size) {
    return (parseInt(size.slice(1)) <= 24 ? 'real' : 'double precision') + array;
  }
  const name = SPELLINGS.get(words) ?? words;
  return name + (TEXTS.includes(name) || name === 'varbit' ? '' : size) + array;
}

function baseName(type: string): string {
  return type.replace(/\(.*\)|\[\]/g, '');
}

export function isBuiltIn(type: string): boolean {
  return BUILT_IN.has(baseName(type));
}

/** The type of an array's elements, if it is an array. */
export function elementType(type: string | undefined): string | undefined {
  return type?.endsWith('[]') ? type.slice(0, -2) : undefined;
}

/**
 * Types of one family can be compared and joined. It is absent for the types that the compiler
 * does not judge, so that a user's own types and casts are never refused.
 */
export function familyOf(type: string | undefined): string | undefined {
  if (type === undefined) return undefined;
  const element = elementType(type);
  if (element) return familyOf(element) && `${familyOf(element)}[]`;
  const name = baseName(type);
  if (NUMBERS.includes(name)) return 'number';
  if (TEXTS.includes(name)) return 'text';
  if (MOMENTS.includes(name)) return 'moment';
  return ['boolean', 'json', 'jsonb', 'uuid', 'bytea'].includes(name) ? name : undefined;
}

export function canMeet(a: string | undefined, b: string | undefined): boolean {
  const [first, second] = [familyOf(a), familyOf(b)];
  return !first || !second || first === second;
}

/** Whether a value may go into a column, as for SQL's INSERT. */
export function canStore(value: string | undefined, column: string): boolean {
  const [from, to] = [familyOf(value), familyOf(column)];
  if (to === 'text' || (to === 'text[]' && elementType(value))) return true;
  return canMeet(value, column) || (!!from?.startsWith('json') && !!to?.startsWith('json'));
}

/** The type that holds both, where the compiler can tell. */
export function commonType(a: string | undefined, b: string | undefined): string | undefined {
  if (a === b || b === UNTYPED) return a;
  if (a === UNTYPED) return b;
  if (!a || !b || !familyOf(a) || familyOf(a) !== familyOf(b)) return undefined;
  const ladder = [...NUMBERS, ...TEXTS, ...MOMENTS];
  const [wider] = [a, b].map(baseName).sort((x, y) => ladder.indexOf(y) - ladder.indexOf(x));
  return elementType(a) ? `${wider}[]` : wider;
}

/** Whether PostgreSQL can neither sort nor group a type, so that we compare its values as text. */
export function lacksOrder(type: string | undefined): type is string {
  return type !== undefined && WITHOUT_ORDER.includes(baseName(type));
}

/** False if PostgreSQL is sure to refuse the string as a value of the type. */
export function canRead(text: string, type: string | undefined): boolean {
  const family = familyOf(type);
  if (family === 'boolean') return /^\s*[tfyno01]/i.test(text);
  if (family === 'number') return /^\s*[+-]?(\.?\d|nan|inf)/i.test(text);
  return !family?.endsWith('[]') || /^\s*[[{]/.test(text);
}

export function numberType(digits: string): string {
  if (!/^-?\d{1,19}$/.test(digits)) return 'numeric';
  const value = BigInt(digits);
  if (BigInt.asIntN(32, value) === value) return 'integer';
  return BigInt.asIntN(64, value) === value ? 'bigint' : 'numeric';
}
