import { describeSource, readBytes, readLines, readRecords, type Records } from '#files/formats';

/** As a person types it: `name, n, label`. */
const SPACED_HEADER = /^[^,;]+(?:[,;] [^,;]+)+$/;
/** PostgreSQL's TSV has neither quotes nor commas between its fields. */
const SPREADSHEET_HEADER = /^"|^[^\t]*[,;][^\t]*$/;

async function firstLine(path: string): Promise<string> {
  try {
    for await (const line of readLines(readBytes(path), path)) if (line.trim()) return line;
  } catch {
    // Reading the records will say what is wrong.
  }
  return '';
}

/**
 * Reads a file of labels or of items. People and spreadsheets write these, so a .tsv file whose
 * header looks like CSV is read as CSV. So is a file with no known ending.
 */
export async function readTable(path: string): Promise<Records> {
  const { format = 'csv' } = describeSource(path);
  if (format !== 'csv' && format !== 'tsv') return readRecords(path);
  const header = await firstLine(path);
  if (format === 'tsv' && !SPREADSHEET_HEADER.test(header)) return readRecords(path);
  const records = await readRecords(path, { format: 'csv' });
  if (!SPACED_HEADER.test(header)) return records;
  const unspaced = (cell: string | null): string | null =>
    cell === ' ' ? null : (cell?.replace(/^ /, '') ?? null);
  return {
    ...records,
    rows: records.rows.map(([first, ...others]) => [first, ...others.map(unspaced)]),
  };
}
