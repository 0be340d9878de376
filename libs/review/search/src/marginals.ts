import type { Connection } from '#base/database';
import { UserError } from '#base/diagnostics';
import { quoteName } from '#base/sql';
import { inferenceTable, type Relation } from '#language/ddlog';
import { describeTables, hasColumns, type StoredTable } from './tables.js';

/** The table of a variable relation's probabilities, which must have its present columns. */
export async function marginalsOf(
  db: Connection,
  { name, columns }: Relation,
): Promise<StoredTable> {
  const quoted = quoteName(inferenceTable(name));
  const table = (await describeTables(db, [quoted])).get(quoted);
  if (hasColumns(table, ['expectation', ...columns.map(({ name }) => name)])) return table!;
  throw new UserError(`the probabilities of ${name} have not been computed`, {
    hint: 'run `deepdive run`',
  });
}
