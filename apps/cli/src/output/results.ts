import { once } from 'node:events';
import pg from 'pg';
import {
  copyOut,
  copyStatement,
  queryColumns,
  StatementSplitter,
  type Connection,
} from '#base/database';
import { UserError } from '#base/diagnostics';
import { note } from '#base/terminal';
import { encodeRows, isRowFormat, ROW_FORMATS, type RowFormat } from '#files/formats';
import { TablePrinter } from './table.js';

const { INT2, INT4, INT8, FLOAT4, FLOAT8, NUMERIC } = pg.types.builtins;
const NUMBERS: readonly number[] = [INT2, INT4, INT8, FLOAT4, FLOAT8, NUMERIC];

export interface ResultOptions {
  format?: RowFormat;
  header?: boolean;
  spreadsheetSafe?: boolean;
}

export const RESULT_OPTIONS_HELP = `format=${ROW_FORMATS.join('|')}; header=1; spreadsheet=1 keeps CSV cells from becoming formulas`;

/** Parses options in the form that DeepDive's commands took: `format=csv header=1`. */
export function parseResultOptions(words: readonly string[]): ResultOptions {
  const options: ResultOptions = {};
  for (const word of words) {
    const [, key, value] = /^(\w+)=(.*)$/.exec(word) ?? [];
    const flag = /^(1|true)$/.test(value) || (/^(0|false|)$/.test(value) ? false : undefined);
    if (key === 'format' && isRowFormat(value)) options.format = value;
    else if (key === 'header' && flag !== undefined) options.header = flag;
    else if (key === 'spreadsheet' && flag !== undefined) options.spreadsheetSafe = flag;
    else throw new UserError(`cannot understand ${word}`, { hint: `write ${RESULT_OPTIONS_HELP}` });
  }
  return options;
}

export async function printBytes(bytes: AsyncIterable<Buffer>): Promise<void> {
  for await (const chunk of bytes) {
    if (!process.stdout.write(chunk)) await once(process.stdout, 'drain');
  }
}

/** The one query in `sql`, without its semicolon, so that it can stand inside another. */
export function singleQuery(sql: string): string {
  const splitter = new StatementSplitter();
  const statements = [...sql.split('\n').flatMap((line) => splitter.push(line)), ...splitter.end()];
  if (statements.length === 1 && /^(\(|(SELECT|WITH|VALUES|TABLE)\b)/i.test(statements[0].sql)) {
    return statements[0].sql;
  }
  throw new UserError('expected one SELECT', { hint: '`deepdive sql` runs other statements' });
}

export async function* formatRows(
  db: Connection,
  query: string,
  { format = 'tsv', ...options }: ResultOptions,
): AsyncGenerator<Buffer> {
  const columns = await queryColumns(db, query);
  yield* encodeRows(copyOut(db, query), format, columns, options);
}

/** Runs one statement. Prints its rows as a table or, if it returns none, a note such as `DELETE 3`. */
export async function printStatement(db: Connection, sql: string): Promise<void> {
  if (/^COPY\b[^]*\bTO\s+STDOUT\b/i.test(sql)) return printBytes(copyStatement(db, sql));
  let table: TablePrinter | undefined;
  const tableFor = ({ fields }: pg.QueryResultBase): TablePrinter =>
    (table ??= new TablePrinter(
      fields.map(({ name, dataTypeID }) => ({ name, alignRight: NUMBERS.includes(dataTypeID) })),
    ));
  const asText = { getTypeParser: () => (text: string) => text };
  const config = { text: sql, rowMode: 'array', types: asText };
  const query = db.query(new pg.Query(config as pg.QueryConfig));
  query.on('row', (row: (string | null)[], result) => tableFor(result!).add(row));
  const [result] = (await once(query, 'end')) as [pg.QueryResult];
  if (result.fields.length > 0) tableFor(result).end();
  else note([result.command, result.rowCount ?? ''].join(' ').trim());
}
