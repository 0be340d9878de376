import { COLON, MINUS, PLUS, POINT, skipDigits, SPACE, ZERO } from '../ascii.js';
import { Ambiguity, Fault } from '../bad-row.js';
import type { Check, Conventions, DateOrder } from './check.js';

const LETTER_T = 0x54;
const LETTER_Z = 0x5a;

function daysInMonth(year: number, month: number): number {
  if (month !== 2) return 30 + ((month + (month >> 3)) & 1);
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

/** The two digits at `at` as a number, or a number too large for any part of a date. */
function pair(bytes: Buffer, at: number): number {
  const tens = bytes[at] - ZERO;
  const ones = bytes[at + 1] - ZERO;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : 10000;
}

function isPlainZone(bytes: Buffer, at: number, end: number): boolean {
  if (end - at <= 1) return at === end || bytes[at] === LETTER_Z;
  if ((bytes[at] !== PLUS && bytes[at] !== MINUS) || pair(bytes, at + 1) > 15) return false;
  return end - at === 3 || (end - at === 6 && bytes[at + 3] === COLON && pair(bytes, at + 4) < 60);
}

/** `2024-01-31`, perhaps with `T` or a space and `23:59:59`, a fraction and a zone. */
function isPlainDate(bytes: Buffer, start: number, end: number): boolean {
  if (end - start < 10 || bytes[start + 4] !== MINUS || bytes[start + 7] !== MINUS) return false;
  const year = pair(bytes, start) * 100 + pair(bytes, start + 2);
  const month = pair(bytes, start + 5);
  const day = pair(bytes, start + 8);
  if (year < 1 || year > 9999 || month < 1 || month > 12) return false;
  if (day < 1 || day > daysInMonth(year, month)) return false;
  if (end - start === 10) return true;
  if (end - start < 19 || end - start > 40) return false;
  if (bytes[start + 10] !== SPACE && bytes[start + 10] !== LETTER_T) return false;
  if (bytes[start + 13] !== COLON || bytes[start + 16] !== COLON) return false;
  if (pair(bytes, start + 11) > 23 || pair(bytes, start + 14) > 59) return false;
  if (pair(bytes, start + 17) > 59) return false;
  const hasFraction = end - start > 20 && bytes[start + 19] === POINT;
  return isPlainZone(bytes, hasFraction ? skipDigits(bytes, start + 20, end) : start + 19, end);
}

const WRITE_ISO_DATES = 'write dates like 2024-01-31';
const LONGEST_DATE = 128;
const LAST_YEAR = { date: 5874897, timestamp: 294276 };
const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const MONTH =
  'jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|' +
  'sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?';
const DAY = '(?<day>\\d{1,2})(?:st|nd|rd|th)?';
const YEAR = '(?<year>\\d{4,7})(?![\\d:])(?<rest>.*)$';

const IN_NUMBERS = /^(\d{1,7})([-/. ]) ?(\d{1,2})\2 ?(\d{1,7})(?![\d:])(.*)$/;
const IN_WORDS = [
  new RegExp(`^${DAY}(?: of |[-/. ]*)(?<month>${MONTH})[-/., ]*${YEAR}`, 'i'),
  new RegExp(`^(?<month>${MONTH})[-/. ]*${DAY}[-/., ]+${YEAR}`, 'i'),
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)(?<rest>(?:[T ].*)?)$/,
  /^(?<year>\d{4})[年년] ?(?<month>\d{1,2})[月월] ?(?<day>\d{1,2})[日일](?<rest>.*)$/,
];
/** PostgreSQL reads many more spellings than we do. Text that matches one of these is left to it. */
const LEFT_TO_POSTGRESQL = [
  /^(?:[+-]?\s*infinity|epoch|now|today|tomorrow|yesterday)\b/i,
  new RegExp(`^(?=.*(?<![a-z])(?:${MONTH})(?![a-z]))\\D*(?:\\d+\\D+\\d|\\d{4}\\d)`, 'i'),
  /^(?:j(?:d|ulian)? ?\d|\d{4}[-/. ]\d{3}\b|\d{6}(?:[T ]|$))/i,
  /^[a-z]{3,9},? \d+([-/.])\d+\1\d|^\d+:\d.* \d+([-/.])\d+\2\d/i,
];
const TIME = /^(?:T|,? +|, ?)(\d{1,2}):(\d{1,2})(?::(\d{1,2}(?:\.\d*)?))? *([ap]m\b)?/i;

/** The order that a date must be in, which is known only if its day is past the twelfth. */
export function dateOrderOf(text: string): DateOrder | undefined {
  const [, first, , second] = IN_NUMBERS.exec(text.trim()) ?? [];
  if (first === undefined || first.length > 2) return undefined;
  const [a, b] = [Number(first), Number(second)];
  if (a > 12 && a <= 31 && b <= 12) return 'dmy';
  return b > 12 && b <= 31 && a <= 12 ? 'mdy' : undefined;
}

interface DateParts {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  /** The time, the zone and the era. */
  readonly rest: string;
}

function readNumbers(text: string, conventions: Conventions): DateParts | undefined {
  const match = IN_NUMBERS.exec(text);
  if (!match) return undefined;
  const [, first, , second, third, rest] = match;
  const same = Number(first) === Number(second) && third.length > 2;
  // 31/01/24 could also be 24 January 2031, so we infer the order only if the year is in full.
  const evident = third.length > 2 ? dateOrderOf(text) : undefined;
  const order =
    first.length > 2 ? 'ymd' : (conventions.dateOrder ?? evident ?? (same ? 'dmy' : undefined));
  if (order === undefined) {
    if (Number(first) > 12 && Number(second) > 12) throw new Fault('is not a date in the calendar');
    throw new Ambiguity('may have its day or its month first', {
      parts: [{ key: 'dateOrder', values: ['dmy', 'mdy', 'ymd'] }, ' to say which'],
      withoutSettings: WRITE_ISO_DATES,
    });
  }
  const [year, month, day] = {
    ymd: [first, second, third],
    dmy: [third, second, first],
    mdy: [third, first, second],
  }[order];
  let century = 0;
  if (year.length <= 2 && !/\bbc\b/i.test(rest)) {
    century = Number(year) < 70 ? 2000 : 1900;
    conventions.note?.('short year', 'years of two digits are read as 1970 to 2069');
  }
  return { year: century + Number(year), month: Number(month), day: Number(day), rest };
}

function readWords(text: string): DateParts | undefined {
  for (const spelling of IN_WORDS) {
    const groups = spelling.exec(text)?.groups;
    if (!groups) continue;
    const month = MONTHS.indexOf(groups.month.slice(0, 3).toLowerCase()) + 1;
    const { year, day, rest } = groups;
    return { year: Number(year), month: month || Number(groups.month), day: Number(day), rest };
  }
  return undefined;
}

/** Checks the time of day. A time zone's name is left for PostgreSQL to check. */
function checkTime(rest: string): void {
  if (!/^(?:[-+, TZ][-+\w/:.,() ]*)?$/i.test(rest)) throw new Fault('is not a date');
  const [, hour, minute, second = '0', half] = TIME.exec(rest) ?? [];
  if (hour === undefined) return;
  const seconds = Number(hour) * 3600 + Number(minute) * 60 + Number(second);
  const inRange = Number(minute) < 60 && Number(second) < 61 && seconds <= 24 * 3600;
  if (!inRange || (half && Number(hour) > 12)) throw new Fault('has no valid time of day');
}

function notADate(text: string): Fault {
  if (!/^\d{5}(?:[.,]\d+)?$/.test(text)) return new Fault('is not a date');
  return new Fault(
    "is not a date, but may be a spreadsheet's serial number for one",
    'format the column as dates in the spreadsheet, and save it again',
  );
}

export function dateCheck(kind: 'date' | 'timestamp', conventions: Conventions): Check {
  const padded = (part: number, width: number): string => String(part).padStart(width, '0');
  return {
    isPlain: isPlainDate,
    respell(spelled) {
      const text = spelled.trim().replace(/\s+/g, ' ');
      if (text.length > LONGEST_DATE) throw notADate(text);
      const parts = readNumbers(text, conventions) ?? readWords(text);
      if (!parts) {
        if (LEFT_TO_POSTGRESQL.some((spelling) => spelling.test(text))) return text;
        throw notADate(text);
      }
      const { year, month, day, rest } = parts;
      const days = daysInMonth(/\bbc\b/i.test(rest) ? year - 1 : year, month);
      if (year < 1 || year > LAST_YEAR[kind] || month < 1 || month > 12 || day < 1 || day > days) {
        const order = dateOrderOf(text);
        if (!order || month <= 12) throw new Fault('is not a date in the calendar');
        throw new Fault('is not a date in the calendar', {
          parts: ['if all dates are like this, ', { key: 'dateOrder', values: [order] }],
          withoutSettings: WRITE_ISO_DATES,
        });
      }
      checkTime(rest);
      return `${padded(year, 4)}-${padded(month, 2)}-${padded(day, 2)}${rest}`;
    },
  };
}
