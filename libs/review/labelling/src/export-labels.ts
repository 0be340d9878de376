import { text } from 'node:stream/consumers';
import { columnDefinitions, columnList, copyOut, select, type Connection } from '#base/database';
import { didYouMean, UserError } from '#base/diagnostics';
import { quoteName, quoteText, type Column } from '#base/sql';
import { encodeRows, splitRows } from '#files/formats';
import { fieldColumn, TRUTH } from './label.js';
import { listSubjects } from './labels.js';

export const EXPORT_FORMATS = ['csv', 'json', 'sql'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

/** The columns that follow the key's in an export, each with its type and its SQL. */
const FIELDS = {
  label: ['boolean', TRUTH],
  unsure: ['boolean', `coalesce(verdict = 'unsure', false)`],
  tags: ['json', 'to_json(tags)'],
  note: ['text', `nullif(note, '')`],
  marks: ['json', `nullif(marks, '[]')`],
  updated: ['timestamptz', 'updated'],
};

async function asSql(
  db: Connection,
  query: string,
  table: string,
  columns: readonly Column[],
): Promise<string> {
  const lines = [`CREATE TABLE IF NOT EXISTS ${table} (${columnDefinitions(columns)});`];
  for await (const rows of splitRows(copyOut(db, query))) {
    for (const row of rows) {
      const values = row.map((value) => (value === null ? 'NULL' : quoteText(value)));
      lines.push(`INSERT INTO ${table} (${columnList(columns)}) VALUES (${values.join(', ')});`);
    }
  }
  return `${lines.join('\n')}\n`;
}

/** A subject's labels as a file; with `sample`, only those of its items. Keys are text, so that no id is rounded. */
export async function exportLabels(
  db: Connection,
  { subject, format, sample }: { subject: string; format: ExportFormat; sample?: number },
): Promise<string> {
  const known = (await listSubjects(db)).map((each) => each.subject);
  if (!known.includes(subject)) {
    throw new UserError(`there are no labels of ${subject}`, {
      hint:
        didYouMean(subject, known) ??
        (known.length > 0 ? `there are some of ${known.join(', ')}` : undefined),
    });
  }
  const among =
    sample === undefined
      ? ''
      : `AND hash IN (SELECT hash FROM dd_labelling.items WHERE sample = ${sample})`;
  const labels = `dd_labelling.labels WHERE subject = ${quoteText(subject)} ${among}`;
  const keys = (
    await select<{ name: string }>(
      db,
      `SELECT DISTINCT jsonb_object_keys(key) AS name FROM ${labels} ORDER BY 1`,
    )
  ).map(({ name }) => name);
  const columns = [
    ...keys.map((name) => ({ name, type: 'text', sql: `key ->> ${quoteText(name)}` })),
    ...Object.entries(FIELDS).map(([field, [type, sql]]) => ({
      name: fieldColumn(field, keys),
      type,
      sql,
    })),
  ];
  // Casting to text writes a Boolean as `true`, where COPY would write `t`.
  const values = columns.map(({ sql }) => (format === 'json' ? sql : `(${sql})::text`));
  const query = `SELECT ${values.join(', ')} FROM ${labels} ORDER BY key::text COLLATE "C"`;
  if (format === 'sql')
    return asSql(db, query, quoteName(`${subject.replace(/\W/g, '_')}_labels`), columns);
  const rows = await text(
    encodeRows(copyOut(db, query), format, columns, { header: true, spreadsheetSafe: true }),
  );
  return format === 'csv' ? rows : `[\n${rows.trimEnd().replaceAll('\n', ',\n')}\n]\n`;
}
