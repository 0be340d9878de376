import type { Connection } from '#database';
import { inferenceTable, type Relation } from '#ddlog';
import { UserError } from '#diagnostics';
import { quoteName } from '#sql';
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
