import { UserError } from '#base/diagnostics';
import type { CopyText } from '#base/sql';
import { withoutSettings } from '../advice.js';
import { excerpt } from '../bad-row.js';
import { joinRow, splitRows } from '../copy-text.js';
import { inOrder } from '../row-converter.js';
import { NO_FIELD } from '../syntax/json-lines.js';
import {
  byKeys,
  fieldNamed,
  headerCandidates,
  underHeader,
  type Arrangement,
  type Wanted,
} from './arrange.js';
import type { ReadOptions } from './read-options.js';
import { readSource } from './read-source.js';
import type { Sample } from './sample.js';

const COLUMNS = [
  { name: 'id', type: 'text' },
  { name: 'content', type: 'text' },
];

const ID_NAMES = ['id', 'doc_id', 'document_id', 'article_id', 'uuid', 'key', 'filename', 'url'];
const TEXT_NAMES = [
  'content',
  'text',
  'body',
  'contents',
  'full_text',
  'article',
  'document',
  'story',
  'sentence',
  'abstract',
];

const firstNamed = (wanted: readonly string[], names: readonly string[]): number =>
  wanted.map((name) => fieldNamed(name, names)).find((field) => field >= 0) ?? NO_FIELD;

/** The field that holds the most text. */
function longestField({ rows }: Sample, width: number): number {
  const lengths = Array.from({ length: width }, (_, field) =>
    rows.reduce((sum, { fields }) => sum + (fields[field]?.length ?? 0), 0),
  );
  return lengths.indexOf(Math.max(...lengths));
}

function arrangeDocuments(sample: Sample, { name, note }: Wanted): Arrangement {
  const { keys, rows, syntax } = sample;
  if (rows.length === 0) return { syntax, rows, layout: inOrder(COLUMNS) };
  if (keys?.length === 0) throw new UserError(`${name} starts with objects that hold no text`);
  if (keys) {
    const named = firstNamed(TEXT_NAMES, keys);
    const text = keys[named >= 0 ? named : longestField(sample, keys.length)];
    if (named < 0) note('text', `the key ${excerpt(text)} is taken as the text`);
    const chosen = [keys[firstNamed(ID_NAMES, keys)], text];
    return byKeys(sample, inOrder(COLUMNS), (key) => chosen.indexOf(key));
  }
  for (const row of headerCandidates(sample)) {
    const [id, text] = [ID_NAMES, TEXT_NAMES].map((names) => firstNamed(names, row.fields));
    if (id < 0 && text < 0) continue;
    const longest = longestField({ ...sample, rows: rows.slice(1) }, row.fields.length);
    if (text < 0) note('text', `the field ${excerpt(row.fields[longest])} is taken as the text`);
    return underHeader(sample, rows.indexOf(row), [id, text >= 0 ? text : longest]);
  }
  const width = rows[0].fields.length;
  const text = longestField(sample, width);
  if (width > 2 && text === 0) {
    throw new UserError(`cannot tell which field of ${name} is the text`, {
      hint: 'add a header row that names the fields `id` and `content`',
    });
  }
  const fields = [text > 0 ? 0 : NO_FIELD, text];
  return { syntax, rows, layout: { fields, fewest: width, width, spare: 0, hasHeader: false } };
}

/**
 * Rows of id and content from a folder of text files, one such file, or a file of rows whose id
 * and text are found by their usual names. A row with no id gets its line number as one.
 */
export async function* readDocuments(path: string, options: ReadOptions = {}): CopyText {
  const source = readSource(
    { name: path, path },
    COLUMNS,
    { wording: withoutSettings, ...options },
    arrangeDocuments,
  );
  let count = 0;
  for await (const rows of splitRows(source)) {
    const lines = rows.map(([id, content]) => {
      count++;
      return joinRow([id || `line ${source.lineOfRow(count)}`, content ?? '']);
    });
    yield Buffer.from(lines.join(''));
  }
}
