import { spells } from '../ascii.js';
import { counted } from '#base/diagnostics';
import { Fault } from '../bad-row.js';
import type { Check, Conventions } from './check.js';
import type { ColumnType } from './column-type.js';
import { dateCheck } from './dates.js';
import { checkJson } from './json.js';
import { floatCheck, integerCheck, numericCheck } from './numbers.js';

const ANY_TEXT: Check = { isPlain: () => true, respell: (text) => text };

function lengthCheck(most: number): Check {
  return {
    isPlain: (_bytes, start, end) => end - start <= most,
    respell(text) {
      // PostgreSQL cuts off spaces, but nothing else.
      if ([...text].slice(most).every((character) => character === ' ')) return text;
      throw new Fault(`is longer than ${counted(most, 'character')}`, 'declare the column as text');
    },
  };
}

const PLAIN_BOOLEANS = ['t', 'f', 'true', 'false', '1', '0', 'TRUE', 'FALSE', 'True', 'False'];

const BOOLEAN: Check = {
  isPlain(bytes, start, end) {
    for (const word of PLAIN_BOOLEANS) if (spells(bytes, start, end, word)) return true;
    return false;
  },
  respell(text) {
    if (/^(?:t|tr|true?|y|yes?|on|1)$/i.test(text.trim())) return 't';
    if (/^(?:f|fa|fal|false?|no?|off?|0)$/i.test(text.trim())) return 'f';
    throw new Fault('is not a Boolean', 'write true or false');
  },
};

const UUID: Check = {
  isPlain: (bytes, start, end) =>
    /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/.test(bytes.toString('latin1', start, end)),
  respell(text) {
    const bare = text.trim().replace(/^\{(.*)\}$/, '$1');
    if (/^[\da-f]{4}(?:-?[\da-f]{4}){7}$/i.test(bare)) return bare;
    throw new Fault('is not a UUID');
  },
};

function jsonCheck(kind: 'json' | 'jsonb'): Check {
  return {
    isPlain(bytes, start, end) {
      try {
        checkJson(bytes, start, end, kind);
        return true;
      } catch {
        return false;
      }
    },
    respell(text) {
      const bytes = Buffer.from(text);
      checkJson(bytes, 0, bytes.length, kind);
      return text;
    },
  };
}

/** The check for values of a type or, if it is an array, for its elements. */
export function scalarCheck({ kind, modifiers }: ColumnType, conventions: Conventions): Check {
  switch (kind) {
    case 'text':
      return modifiers.length > 0 ? lengthCheck(modifiers[0]) : ANY_TEXT;
    case 'char':
      return lengthCheck(modifiers[0] ?? 1);
    case 'smallint':
    case 'integer':
    case 'bigint':
      return integerCheck(kind, conventions);
    case 'real':
    case 'double precision':
      return floatCheck(kind, conventions);
    case 'numeric':
      return numericCheck(modifiers, conventions);
    case 'boolean':
      return BOOLEAN;
    case 'date':
      return dateCheck('date', conventions);
    case 'timestamp':
    case 'timestamptz':
      return dateCheck('timestamp', conventions);
    case 'json':
    case 'jsonb':
      return jsonCheck(kind);
    case 'uuid':
      return UUID;
    case 'other':
      return ANY_TEXT;
  }
}
