import { UserError } from '#base/diagnostics';
import { withoutSettings } from '../advice.js';
import { splitRows } from '../copy-text.js';
import { MOST_FIELDS } from '../limits.js';
import { inOrder } from '../row-converter.js';
import { byKeys, headerCandidates, underHeader, type Arrangement } from './arrange.js';
import type { ReadOptions } from './read-options.js';
import { readSource, type Source } from './read-source.js';
import type { Sample } from './sample.js';

export interface Records {
  readonly names: readonly string[];
  readonly rows: readonly (string | null)[][];
  /** The line of each row. */
  readonly lines: readonly number[];
}

const asText = (names: readonly string[]): { name: string; type: string }[] =>
  names.map((name) => ({ name, type: 'text' }));

/** The header is the first of the rows that have the most fields, so that a title is passed over. */
const headerOf = (sample: Sample): Sample['rows'][number] | undefined =>
  headerCandidates(sample).at(-1);

function namesIn(sample: Sample): string[] {
  const names = (sample.keys ?? headerOf(sample)?.fields ?? []).map((name) => name.trim());
  return names.slice(0, names.findLastIndex(Boolean) + 1);
}

/** Only the start of the file is read. */
async function readNames(source: Source, options: ReadOptions): Promise<string[]> {
  let names: string[] | undefined;
  // The CSV reader favours a delimiter that gives one field for each column. We do not know the
  // columns yet, so we ask for more than any file has.
  const unknown = asText(Array<string>(MOST_FIELDS + 1).fill(''));
  const rows = readSource(source, unknown, options, (sample) => {
    names = namesIn(sample);
    throw new Error('the names are known');
  });
  try {
    await rows[Symbol.asyncIterator]().next();
  } catch (error) {
    if (!names) throw error;
  }
  return names ?? [];
}

/** Reads a small file into memory, with every value as text. Its header or keys name the columns. */
export async function readRecords(path: string, given: ReadOptions = {}): Promise<Records> {
  const options = { wording: withoutSettings, ...given };
  const source = { name: path, path };
  const names = await readNames(source, options);
  if (names.length === 0) return { names, rows: [], lines: [] };
  const twice = names.find((name, at) => name && names.indexOf(name) < at);
  if (twice) throw new UserError(`${path} has two columns named ${twice}`, { hint: 'rename one' });
  const arrange = (sample: Sample): Arrangement =>
    sample.keys
      ? byKeys(sample, inOrder(asText(names)), (key) => names.indexOf(key.trim()))
      : underHeader(sample, sample.rows.indexOf(headerOf(sample)!), [...names.keys()]);
  const read = readSource(source, asText(names), options, arrange);
  const rows = [];
  for await (const batch of splitRows(read)) for (const row of batch) rows.push(row);
  return { names, rows, lines: rows.map((_, row) => read.lineOfRow(row + 1)) };
}
