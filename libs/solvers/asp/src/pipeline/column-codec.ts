import { inspect } from 'node:util';
import { UserError } from '#base/diagnostics';
import type { Column } from '#base/sql';
import { isInteger, isJson, isNumber, parseColumnType } from '#files/formats';
import { isInt32, isStorableText, quoteString, type Sym } from '../symbols/symbol.js';

/**
 * Converts a column's values to clingo's terms, and back. Both throw a `UserError` that names only
 * the value; the caller adds the column.
 */
export interface Codec {
  write(value: unknown): string;
  read(term: Sym): unknown;
}

function refuse(shown: string, wanted: string, hint?: string): never {
  throw new UserError(`${shown.length > 80 ? `${shown.slice(0, 80)}…` : shown} is ${wanted}`, {
    hint,
  });
}

function constantName(term: Sym): string | undefined {
  const isConstant = term.type === 'function' && term.positive && term.arguments.length === 0;
  return isConstant ? term.name : undefined;
}

function readNumber(term: Sym): number {
  return term.type === 'number' ? term.number : refuse(term.toString(), 'not a number');
}

const integer: Codec = {
  write(value) {
    if (isInt32(Number(value))) return String(value);
    return refuse(String(value), "beyond clingo's integers, which have 32 bits", 'pass it as text');
  },
  read: readNumber,
};

function scaled(scale: number): Codec {
  return {
    write(value) {
      const whole = Math.round(Number(value) * scale);
      if (isInt32(whole)) return String(whole);
      if (!Number.isFinite(whole)) refuse(String(value), 'not a number that clingo has');
      const wanted = `beyond clingo's integers, which have 32 bits, once multiplied by ${scale}`;
      return refuse(String(value), wanted, 'lower the option `scale`');
    },
    read: (term) => readNumber(term) / scale,
  };
}

const boolean: Codec = {
  write: String,
  read(term) {
    const name = constantName(term);
    if (name === 'true' || name === 'false') return name === 'true';
    return refuse(term.toString(), 'neither true nor false');
  },
};

const text: Codec = {
  write(value) {
    const string = typeof value === 'string' ? value : toJson(value);
    if (isStorableText(string)) return quoteString(string);
    return refuse(inspect(string), 'text with a NUL or half a surrogate pair');
  },
  read: (term) => (term.type === 'string' ? term.string : term.toString()),
};

function toJson(value: unknown): string {
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(toJson).join()}]`;
  const fields = Object.entries(value).map(([key, item]) => `${toJson(key)}:${toJson(item)}`);
  return `{${fields.join()}}`;
}

const json: Codec = {
  write: (value) => quoteString(toJson(value)),
  read(term) {
    if (term.type === 'number') return term.number;
    let value: unknown;
    let rounded = false;
    try {
      value = JSON.parse(term.type === 'string' ? term.string : '', (_key, item: unknown) => {
        rounded ||= Number.isInteger(item) && !Number.isSafeInteger(item);
        return item;
      });
    } catch {
      refuse(term.toString(), 'not a string of JSON');
    }
    if (!rounded) return value;
    return refuse(term.toString(), 'JSON with a number beyond 53 bits', 'return it as text');
  },
};

function nullable(codec: Codec): Codec {
  return {
    write: (value) => (value === null ? 'null' : codec.write(value)),
    read: (term) => (constantName(term) === 'null' ? null : codec.read(term)),
  };
}

function isTuple(term: Sym): term is Sym & { type: 'function' } {
  return term.type === 'function' && term.name === '' && term.positive;
}

/** PostgreSQL lets any array have more dimensions, so an item may be a tuple too. */
function tupleOf(element: Codec): Codec {
  function write(value: unknown): string {
    if (!Array.isArray(value)) return element.write(value);
    return `(${value.map(write).join()}${value.length === 1 ? ',' : ''})`;
  }
  const read = (term: Sym): unknown =>
    isTuple(term) ? term.arguments.map(read) : element.read(term);
  return {
    write,
    read: (term) => (isTuple(term) ? read(term) : refuse(term.toString(), 'not a tuple')),
  };
}

export function isScaled({ type }: Column): boolean {
  const { kind } = parseColumnType(type);
  return isNumber(kind) && !isInteger(kind);
}

/** clingo has no fractions, so those are multiplied by `scale` and rounded. */
export function columnCodec(column: Column, scale: number): Codec {
  const { kind, dimensions } = parseColumnType(column.type);
  let codec = text;
  if (isInteger(kind)) codec = integer;
  else if (isNumber(kind)) codec = scaled(scale);
  else if (kind === 'boolean') codec = boolean;
  else if (isJson(kind)) codec = json;
  return nullable(dimensions > 0 ? tupleOf(nullable(codec)) : codec);
}
