import { MINUS, POINT, skipDigits } from '../ascii.js';
import { Ambiguity, Fault } from '../bad-row.js';
import type { Check, Conventions, DecimalMark } from './check.js';

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
const NOT_FINITE = /^(?:[+-]?inf(?:inity)?|nan)$/i;
const OTHER_BASE = /^([+-]?)(0x(?:_?[\da-f])+|0o(?:_?[0-7])+|0b(?:_?[01])+)$/i;
const HEXADECIMAL_FLOAT = /^[+-]?0x(?=\.?[\da-f])[\da-f]*(?:\.[\da-f]*)?(?:p[+-]?\d+)?$/i;

/** Groups are of three digits, or in India of two before the last three. */
function grouped(group: string, mark: string): RegExp {
  const whole = `\\d*|[1-9]\\d{0,2}(?:[${group}\\s'’]\\d{3})+|[1-9]\\d?(?:${group}\\d\\d)+${group}\\d{3}`;
  return new RegExp(`^([+-]?)(?=${mark}?\\d)(${whole})(?:${mark}(\\d*))?(e[+-]?\\d+)?$`, 'i');
}
const WITH_MARK = { '.': grouped(',', '\\.'), ',': grouped('\\.', ',') };

/** The number that people mean by `text` if `mark` is their decimal mark, in plain digits. */
function readWithMark(text: string, mark: DecimalMark): string | undefined {
  const signed = text
    .replace(/[！-～]/g, (wide) => wide.normalize('NFKC'))
    .replace(/^[−–]/, '-')
    .replace(/^\((\d.*)\)$|^(\d.*)-$/, '-$1$2');
  const match = WITH_MARK[mark].exec(signed);
  if (!match) return undefined;
  const [, sign, whole, fraction, exponent = ''] = match;
  return `${sign}${whole.replace(/\D/g, '')}${fraction ? `.${fraction}` : ''}${exponent}`;
}

/** The decimal mark that a value must have, if it is a number under only one of the two. */
export function decimalMarkOf(text: string, integer: boolean): DecimalMark | undefined {
  const withPoint = readWithMark(text.trim(), '.');
  const withComma = readWithMark(text.trim(), ',');
  if (withComma === undefined) return withPoint === undefined ? undefined : '.';
  if (withPoint === undefined) return ',';
  // In an integer column, the comma of 1,234 must separate thousands. 1.234 proves nothing, since
  // it may be a float in the wrong column.
  return integer && /,(?!000)/.test(text) ? '.' : undefined;
}

function readInformal(text: string, { decimal }: Conventions, integer: boolean): string {
  const withPoint = readWithMark(text, '.');
  const withComma = readWithMark(text, ',');
  const [chosen, other] = decimal === ',' ? [withComma, withPoint] : [withPoint, withComma];
  if (other === undefined || other === chosen) return chosen ?? text;
  if (decimal !== undefined) {
    if (chosen !== undefined) return chosen;
    const [mark, otherMark] = decimal === ',' ? ['comma', '.'] : ['point', ','];
    throw new Fault(`is not a number with a decimal ${mark}`, {
      parts: ['if the whole file is written like this, ', { key: 'decimal', values: [otherMark] }],
      withoutSettings: 'write every number with the same decimal mark',
    });
  }
  // With no sign of decimal commas in the file, read 1.234 as PostgreSQL does.
  if (chosen === text && !integer) return text;
  throw new Ambiguity(
    chosen === undefined ? 'seems to have a decimal comma' : `may mean ${chosen} or ${other}`,
    {
      parts: [{ key: 'decimal', values: ['.', ','] }, " to name the file's decimal mark"],
      withoutSettings: 'write numbers like 1234.5',
    },
  );
}

function readNumber(text: string, conventions: Conventions, integer: boolean): string {
  if (conventions.decimal === '.' && DECIMAL.test(text)) return text;
  const trimmed = text.trim();
  const based = OTHER_BASE.exec(trimmed);
  if (based) return `${based[1]}${BigInt(based[2].replaceAll('_', ''))}`;
  const bare = trimmed.replace(/(?<=\d)_(?=\d)/g, '');
  return conventions.informal ? readInformal(bare, conventions, integer) : bare;
}

/** A number as 0.digits × 10^magnitude, with no zero at either end of the digits. */
function significant(text: string): { sign: string; digits: string; magnitude: number } | null {
  const match = DECIMAL.exec(text);
  if (!match) return null;
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  const all = whole + fraction;
  const first = all.search(/[1-9]/);
  if (first < 0) return { sign: '', digits: '', magnitude: 0 };
  let last = all.length;
  while (all[last - 1] === '0') last--;
  const magnitude = whole.length - first + Number(exponent);
  return { sign, digits: all.slice(first, last), magnitude };
}

const INTEGER_BITS = { smallint: 16n, integer: 32n, bigint: 64n };

export function integerCheck(kind: keyof typeof INTEGER_BITS, conventions: Conventions): Check {
  const limit = 2n ** (INTEGER_BITS[kind] - 1n);
  const mostDigits = String(limit).length;
  return {
    isPlain(bytes, start, end) {
      if (bytes[start] === MINUS) start++;
      return end > start && end - start < mostDigits && skipDigits(bytes, start, end) === end;
    },
    respell(text) {
      const number = significant(readNumber(text, conventions, true));
      if (!number || number.digits.length > number.magnitude) throw new Fault('is not an integer');
      const { sign, digits, magnitude } = number;
      if (magnitude <= mostDigits) {
        const value = BigInt(sign + digits.padEnd(magnitude, '0'));
        if (value >= -limit && value < limit) return String(value);
      }
      throw new Fault(
        `is out of range for ${kind} (${-limit} to ${limit - 1n})`,
        `declare the column as ${kind === 'bigint' ? 'numeric' : 'bigint'}`,
      );
    },
  };
}

/** Short enough, with no exponent, to be within the range of every floating-point type. */
const LONGEST_PLAIN_DECIMAL = 36;

function plainDecimal({ decimal }: Conventions, mostWholeDigits: number): Check['isPlain'] {
  const takesPoint = decimal !== ',';
  return (bytes, start, end) => {
    if (bytes[start] === MINUS) start++;
    const point = skipDigits(bytes, start, end);
    if (point === start || point - start > mostWholeDigits) return false;
    if (end - start > LONGEST_PLAIN_DECIMAL) return false;
    if (point === end) return true;
    return takesPoint && bytes[point] === POINT && skipDigits(bytes, point + 1, end) === end;
  };
}

export function floatCheck(kind: 'real' | 'double precision', conventions: Conventions): Check {
  return {
    isPlain: plainDecimal(conventions, LONGEST_PLAIN_DECIMAL),
    respell(text) {
      const spelled = readNumber(text, conventions, false);
      if (/^[+-]?nan$/i.test(spelled)) return 'NaN';
      if (NOT_FINITE.test(spelled) || HEXADECIMAL_FLOAT.test(spelled)) return spelled;
      if (!DECIMAL.test(spelled)) throw new Fault('is not a number');
      const value = kind === 'real' ? Math.fround(Number(spelled)) : Number(spelled);
      if (!Number.isFinite(value) || (value === 0 && significant(spelled)?.digits)) {
        throw new Fault(`is out of range for ${kind}`, 'declare the column as numeric');
      }
      return spelled;
    },
  };
}

const MOST_NUMERIC_DIGITS = 131072;

export function numericCheck(modifiers: readonly number[], conventions: Conventions): Check {
  const [precision = MOST_NUMERIC_DIGITS, scale = 0] = modifiers;
  const mostWholeDigits = precision - scale;
  const name = modifiers.length > 0 ? `numeric(${precision}, ${scale})` : 'numeric';
  // Rounding can add a digit: 99.96 becomes 100.0, which is too large for numeric(3, 1).
  const roundsUp = (digits: string): boolean =>
    digits[precision] >= '5' && /^9+$/.test(digits.slice(0, precision));
  return {
    isPlain: plainDecimal(conventions, mostWholeDigits - 1),
    respell(text) {
      const spelled = readNumber(text, conventions, false);
      const fits = modifiers.length === 0 ? NOT_FINITE : /^nan$/i;
      if (fits.test(spelled)) return spelled;
      const number = significant(spelled);
      if (!number) throw new Fault(`is not a ${NOT_FINITE.test(spelled) ? 'finite ' : ''}number`);
      const { digits, magnitude } = number;
      if (digits && magnitude + Number(roundsUp(digits)) > mostWholeDigits) {
        throw new Fault(`is too large for ${name}`);
      }
      return spelled;
    },
  };
}
