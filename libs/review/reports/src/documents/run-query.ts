import pg from 'pg';
import { isOutage, StatementSplitter, transaction, type Connection } from '#base/database';
import { UserError } from '#base/diagnostics';
import { MOST_ROWS, type ReportTable } from '../report.js';

const { BOOL, INT2, INT4, INT8, FLOAT4, FLOAT8, NUMERIC } = pg.types.builtins;
const NUMBERS: readonly number[] = [INT2, INT4, INT8, FLOAT4, FLOAT8, NUMERIC];
const OPENING = 'SELECT * FROM (';

const AS_TEXT = {
  getTypeParser: (type: number) => (text: string) =>
    type === Number(BOOL) ? String(text === 't') : text,
};

/**
 * Runs one SELECT, read-only, and cancels it at `deadline`. `file` and `line` locate it for errors.
 */
export async function runQuery(
  db: Connection,
  sql: string,
  { file, line, deadline }: { file: string; line: number; deadline: number },
): Promise<ReportTable> {
  const splitter = new StatementSplitter();
  const statements = [...sql.split('\n').flatMap((text) => splitter.push(text)), ...splitter.end()];
  if (
    statements.length !== 1 ||
    !/^(?:\(|(?:SELECT|WITH|VALUES|TABLE)\b)/i.test(statements[0].sql)
  ) {
    throw new UserError(`${file}:${line}: expected one SELECT`, {
      hint: 'give each query a block of its own; a script can run other statements',
    });
  }
  const [query] = statements;
  const text = `${OPENING}${query.sql}\n) AS report LIMIT ${MOST_ROWS + 1}`;
  try {
    const { fields, rows } = await transaction(db, async () => {
      const left = Math.max(1, Math.ceil(deadline - Date.now()));
      await db.query(`SET TRANSACTION READ ONLY; SET LOCAL statement_timeout = ${left}`);
      return db.query<(string | null)[]>({ text, rowMode: 'array', types: AS_TEXT });
    });
    return {
      columns: fields.map(({ name, dataTypeID }) => ({
        name,
        numeric: NUMBERS.includes(dataTypeID),
      })),
      rows: rows.slice(0, MOST_ROWS),
      truncated: rows.length > MOST_ROWS,
    };
  } catch (cause) {
    if (!(cause instanceof pg.DatabaseError) || isOutage(cause)) throw cause;
    const before = query.sql.slice(0, Math.max(0, Number(cause.position ?? 0) - OPENING.length));
    const at = line + query.line + before.split('\n').length - 2;
    throw new UserError(`${file}:${at}: ${cause.message}`, { hint: cause.hint, cause });
  }
}
