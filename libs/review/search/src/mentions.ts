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

/** The numbers that a row gives for each span: `X_begin` or `X_start`, and `X_end` or `X_length`. */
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

/** What a span may mean, the commonest first: its end may be included or not, in tokens or characters. */
function readings({ text, ranges }: Text, first: number, last: number): Range[] {
  const ofTokens = [last, last - 1].flatMap((end) =>
    ranges?.[first] && end >= first && ranges[end]
      ? { begin: ranges[first].begin, end: ranges[end].end }
      : [],
  );
  // Other languages count whole characters, where JavaScript counts the halves of some.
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

/** Tokens are joined with spaces in a mention's text, and quotes are respelt. */
const squeezed = (text: string): string => text.replace(/[\s'’]/g, '').toLowerCase();

function findValue(text: string, value: string): Range | undefined {
  const escaped = value.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
  const match = new RegExp(`(?<![\\p{L}\\p{N}])${escaped}(?![\\p{L}\\p{N}])`, 'u').exec(text);
  return match ? { begin: match.index, end: match.index + value.length } : undefined;
}

/**
 * The parts of a text that a row mentions. Apps count spans in several ways, so the reading that
 * spells one of the row's own texts is taken. A row with no spans mentions its `@searchable` values.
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
    const possible = readings(source, first, last);
    const range =
      possible.find(({ begin, end }) => spelt.has(squeezed(source.text.slice(begin, end)))) ??
      (source.ranges && !source.ranges[first] ? undefined : possible[0]);
    return range ? { ...range, name: named(name) } : [];
  });
}
