import type { Column } from '#base/sql';
import { ReadError } from '../advice.js';
import { excerpt } from '../bad-row.js';
import { inOrder, type Layout } from '../row-converter.js';
import { JsonLines, NO_FIELD } from '../syntax/json-lines.js';
import type { Syntax } from '../syntax/raw-row.js';
import type { ReadOptions } from './read-options.js';
import type { Note, Sample, SampleRow } from './sample.js';

/** A header is looked for under at most this many rows of title. */
const MOST_TITLE_ROWS = 5;

const NO_HEADER = { key: 'header', value: false } as const;

/** Which of a source's fields go to which columns, and where its data starts. */
export interface Arrangement {
  readonly syntax: Syntax;
  readonly layout: Layout;
  readonly header?: SampleRow;
  readonly rows: readonly SampleRow[];
}

/** What a source is being read for. `name` is the source's. */
export interface Wanted {
  readonly name: string;
  readonly columns: readonly Column[];
  readonly options: ReadOptions;
  readonly note: Note;
}

/** `Person ID`, `person_id` and `personId` are one name. */
const plainName = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

export function fieldNamed(name: string, names: readonly string[]): number {
  const exact = names.indexOf(name);
  return exact >= 0 ? exact : names.findIndex((other) => plainName(other) === plainName(name));
}

/** Arranges JSON objects: `columnOfKey` says which column each key fills. */
export function byKeys(
  sample: Sample,
  layout: Layout,
  columnOfKey: (key: string) => number,
): Arrangement {
  const { keys = [], inArray } = sample;
  const syntax = new JsonLines({ width: layout.width, fieldOfKey: columnOfKey, inArray });
  const sampled = layout.fields.map((column) =>
    keys.findIndex((key) => columnOfKey(key) === column),
  );
  const rows = sample.rows.map((row) => ({
    ...row,
    fields: sampled.map((key) => row.fields[key] ?? ''),
  }));
  return { syntax, layout, rows };
}

/** Arranges the rows under the header, which is sample row `at`. `fields` has each column's field. */
export function underHeader(
  { syntax, rows }: Sample,
  at: number,
  fields: readonly number[],
): Arrangement {
  const header = rows[at];
  const width =
    header.fields.findLastIndex((name, field) => name.trim() || fields.includes(field)) + 1;
  const layout = {
    fields,
    fewest: width,
    width,
    spare: header.fields.length - width + 1,
    hasHeader: true,
  };
  return { syntax, layout, header, rows: rows.slice(at + 1) };
}

/** The rows that could be a header: the first, and any that fills more fields than all above it. */
export function headerCandidates({ rows }: Sample): SampleRow[] {
  const filled = ({ fields }: SampleRow): number => fields.filter((field) => field.trim()).length;
  return rows
    .slice(0, MOST_TITLE_ROWS + 1)
    .filter((row, at) => rows.slice(0, at).every((title) => filled(title) < filled(row)));
}

/** Whether to ignore a key such as `_id`, because the same rows have a closer match such as `id`. */
function isOutranked(key: string, column: string, { keys = [], rows }: Sample): boolean {
  const [own, best] = [keys.indexOf(key), fieldNamed(column, keys)];
  return key !== column && own !== best && rows.some(({ fields }) => fields[own] && fields[best]);
}

function arrangeJson(sample: Sample, { columns, options, note }: Wanted): Arrangement {
  const names = columns.map((column) => column.name);
  const required = names.slice(0, names.length - (options.optionalColumns ?? 0));
  const absent = required.filter((column) => fieldNamed(column, sample.keys ?? []) < 0);
  if (absent.length > 0 && sample.rows.length > 0) {
    note(
      'absent',
      `the first rows have no key for ${absent.join(', ')}; that is null where absent`,
    );
  }
  return byKeys(sample, inOrder(columns), (key) => {
    const column = fieldNamed(key, names);
    if (column !== NO_FIELD && !isOutranked(key, names[column], sample)) return column;
    note(`key ${key}`, `the key ${excerpt(key)} names no column, and is left out`);
    return NO_FIELD;
  });
}

/** Finds a header by the columns' own names. Without one, fields are taken in order. */
export function arrangeColumns(sample: Sample, wanted: Wanted): Arrangement {
  if (sample.keys) return arrangeJson(sample, wanted);
  const { name, columns, options, note } = wanted;
  const positional = inOrder(columns, options.optionalColumns);
  const { syntax, rows } = sample;
  if (options.header === false || rows.length === 0) return { syntax, layout: positional, rows };
  const match = ({ fields }: SampleRow): number[] =>
    columns.map((column) => fieldNamed(column.name, fields));
  const named = (row: SampleRow): number =>
    match(row).filter((field, column) => field >= 0 && column < positional.fewest).length;

  const header = headerCandidates(sample).find((row) => named(row) === positional.fewest);
  if (header) {
    const fields = match(header);
    const others = header.fields.filter((text, field) => text.trim() && !fields.includes(field));
    if (header !== rows[0])
      note('title', `the rows above the header on line ${header.nextLine - 1} are left out`);
    if (others.length > 0)
      note(
        'others',
        `these fields name no column, and are left out: ${excerpt(others.join(', '))}`,
      );
    if (columns.length === 1 && !options.header)
      note('header', 'the first row is taken as a header', {
        parts: [NO_HEADER, ' to load it'],
        withoutSettings: 'it is not loaded',
      });
    return underHeader(sample, rows.indexOf(header), fields);
  }
  const [first] = rows;
  const inPlace = match(first).every((field, column) => field === NO_FIELD || field === column);
  if (options.header && inPlace)
    return { syntax, layout: positional, header: first, rows: rows.slice(1) };
  if (options.header || 2 * named(first) >= positional.fewest) {
    const unnamed = columns.filter(
      (_, column) => match(first)[column] < 0 && column < positional.fewest,
    );
    const takeInOrder = [{ key: 'header', value: true }, ' to take them in order, '] as const;
    throw new ReadError(
      `${name}:${first.nextLine - 1}: this looks like a header, but it does not name ${unnamed.map((column) => column.name).join(', ')}`,
      {
        hint: {
          parts: [
            'rename its fields, ',
            ...(inPlace ? takeInOrder : []),
            'or ',
            NO_HEADER,
            ' to load it as a row',
          ],
          withoutSettings: 'rename its fields',
        },
      },
    );
  }
  return { syntax, layout: positional, rows };
}
