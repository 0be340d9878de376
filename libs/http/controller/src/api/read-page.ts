import { select, tableColumns, type Connection } from '#base/database';
import { quoteName } from '#base/sql';
import type { Page } from '#http/api';
import { found } from './http-error.js';

/** `clauses` filter and order the rows `r` of a table. */
export async function readPage(
  db: Connection,
  table: string,
  clauses: string,
  { limit, offset }: { limit: number; offset: number },
): Promise<Page> {
  const columns = found(
    await tableColumns(db, quoteName(table)),
    `table ${table} yet`,
    'run the app',
  );
  const values = columns.map(({ name, type }) => {
    // bigint and numeric values are sent as strings, since JSON parsers would round them.
    const [, exact, array = ''] = /^(bigint|numeric)[^[]*(\[\])?/.exec(type) ?? [];
    return `to_json(${quoteName(name)}${exact ? `::text${array}` : ''}) AS ${quoteName(name)}`;
  });
  const rows = await select(
    db,
    `SELECT ${values.join(', ')} FROM (SELECT * FROM ${quoteName(table)} AS r ${clauses} LIMIT $1 OFFSET $2) AS page`,
    [limit + 1, offset],
  );
  return {
    columns,
    rows: rows.slice(0, limit),
    nextOffset: rows.length > limit ? offset + limit : null,
  };
}
