import type { FactKey, Passage } from '#review/results';
import { isInteger, isText, markedColumns, textColumns } from './roles.js';
import type { Member } from './scope.js';
import type { Range } from './tokens.js';

type Mention = Passage['mentions'][number];

/** A text, with its tokens' places if it has tokens. */
interface Text {
  readonly text: string;
  readonly ranges?: readonly Range[];
}

const BEGIN = /(?<=^|_)(begin|start)(?=_|\d|$)/;

/**
 * The spans in a row, found by their column names: `X_begin` or `X_start`, with `X_end` or
 * `X_length`.
 */
function spansIn(
  { table }: Member,
  values: FactKey,
): { name: string; first: number; last: number }[] {
  const integers = table.columns.filter(({ type }) => isInteger(type)).map(({ name }) => name);
  return integers
    .filter((column) => BEGIN.test(column))
    .flatMap((begin) => {
      const [before, , after] = begin.split(BEGIN);
      const suffix = after.replace(/^_(index|idx|position|pos|offset|token|char)$/, '');
      const [first, end, length] = [begin, `${before}end${after}`, `${before}length${suffix}`].map(
        (column) => (integers.includes(column) ? Number(values[column] ?? NaN) : NaN),
      );
      const last = Number.isNaN(end) ? first + length - 1 : end;
      const name = (before + suffix).replace(/^_|_$/g, '');
      return Number.isNaN(first + last) ? [] : { name, first, last };
    });
}

/**
 * The ranges that a span could mean, likeliest first. It may count tokens or characters, and may
 * include its end or not.
 */
function possibleRanges({ text, ranges }: Text, first: number, last: number): Range[] {
  const ofTokens = [last, last - 1].flatMap((end) =>
    ranges?.[first] && end >= first && ranges[end]
      ? { begin: ranges[first].begin, end: ranges[end].end }
      : [],
  );
  // Python and SQL count code points, where JavaScript counts UTF-16 code units.
  const place = (count: number): number =>
    [...text.slice(0, 2 * count)].slice(0, count).join('').length;
  const ofCharacters = [last, last + 1]
    .filter((end) => first >= 0 && end > first && end <= text.length)
    .flatMap((end) => [
      { begin: place(first), end: place(end) },
      { begin: first, end },
    ]);
  return [...ofTokens, ...ofCharacters];
}

/**
 * For comparing texts: a mention's text has spaces between its tokens, and may have other
 * apostrophes.
 */
const squeezed = (text: string): string => text.replace(/[\s'’]/g, '').toLowerCase();

function findValue(text: string, value: string): Range | undefined {
  const escaped = value.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
  const match = new RegExp(`(?<![\\p{L}\\p{N}])${escaped}(?![\\p{L}\\p{N}])`, 'u').exec(text);
  return match ? { begin: match.index, end: match.index + value.length } : undefined;
}

/**
 * The parts of a text that a row mentions. Apps count spans in several ways, so we take the range
 * whose text equals one of the row's text columns. In a row with no spans, its `@searchable` values
 * are looked for in the text.
 */
export function mentionsIn(source: Text, member: Member, values: FactKey): Mention[] {
  const { relation, table, path } = member;
  const { content } = textColumns(relation) ?? {};
  const texts = table.columns.filter(
    ({ name, type }) => isText(type) && name !== content && values[name],
  );
  const named = (part: string): string =>
    [...path.slice(-1), part].filter(Boolean).join('.') || relation.name;
  const spans = spansIn(member, values);
  if (spans.length === 0) {
    const searchable = markedColumns(relation, 'searchable');
    return texts.flatMap(({ name }) => {
      const value = values[name]!;
      const range =
        searchable.includes(name) && value.length < 200 && findValue(source.text, value);
      return range ? { ...range, name: named(name) } : [];
    });
  }
  const spelt = new Set(texts.map(({ name }) => squeezed(values[name]!)));
  return spans.flatMap(({ name, first, last }) => {
    const possible = possibleRanges(source, first, last);
    const range =
      possible.find(({ begin, end }) => spelt.has(squeezed(source.text.slice(begin, end)))) ??
      (source.ranges && !source.ranges[first] ? undefined : possible[0]);
    return range ? { ...range, name: named(name) } : [];
  });
}
