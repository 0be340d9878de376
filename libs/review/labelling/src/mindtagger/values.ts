import { parseList } from '../parse-list.js';

// Every cell of an item is text. These convert it to the list, number or boolean that a template
// needs.

/** An item's values, by column. */
export type Row = ReadonlyMap<string, string | null>;

export const asList = (value: unknown): unknown[] | undefined =>
  Array.isArray(value) ? value : typeof value === 'string' ? parseList(value) : undefined;

export const asText = (value: unknown = null): string =>
  value === null ? '' : typeof value === 'string' ? value : JSON.stringify(value);

export const asNumber = (value: unknown): number =>
  asText(value).trim() === '' ? NaN : Number(value);

export const isTrue = (value: unknown): boolean => !/^(?:|0|false|f)$/.test(asText(value));

export function memberOf(value: unknown, name: string): unknown {
  let whole = asList(value) ?? value;
  if (typeof value === 'string' && /^\{\s*"[^"]*"\s*:/.test(value)) {
    try {
      whole = JSON.parse(value);
    } catch {
      // It is text that only starts like an object.
    }
  }
  return Object.hasOwn(Object(whole) as object, name)
    ? (whole as Record<string, unknown>)[name]
    : undefined;
}

export const FILTERS: Readonly<Record<string, (value: unknown, ...args: unknown[]) => unknown>> = {
  number: (value, digits = 3) =>
    Number.isNaN(asNumber(value)) ? value : asNumber(value).toFixed(Number(digits)),
  concatArray: (value, _, glue = ' ') => asList(value)?.map(asText).join(asText(glue)) ?? value,
  parsedArray: asList,
  parsedPostgresArray: (value, at) =>
    at === undefined ? asList(value) : asList(value)?.[Number(at)],
  parsedPythonArray: (value, at) => FILTERS.parsedPostgresArray(value, at),
  filterArrayByIndexes: (value, indexes) =>
    asList(indexes)?.map((at) => asList(value)?.[Number(at)]),
  limitTo: (value, count) => (asList(value) ?? asText(value)).slice(0, Number(count)),
  json: (value) => value,
  uppercase: (value) => asText(value).toUpperCase(),
  lowercase: (value) => asText(value).toLowerCase(),
};
