import type { Connection } from '#base/database';
import { UserError } from '#base/diagnostics';
import { quoteName } from '#base/sql';
import { inferenceTable, type Relation } from '#language/ddlog';
import { describeTables, hasColumns, type StoredTable } from './tables.js';

/** The table of a variable relation's probabilities, if there is one with its present columns. */
export async function findMarginals(
  db: Connection,
  { name, columns }: Relation,
): Promise<StoredTable | undefined> {
  const quoted = quoteName(inferenceTable(name));
  const table = (await describeTables(db, [quoted])).get(quoted);
  return hasColumns(table, ['expectation', ...columns.map(({ name }) => name)]) ? table : undefined;
}

/** Like `findMarginals`, but throws if there is none. */
export async function marginalsOf(db: Connection, relation: Relation): Promise<StoredTable> {
  const table = await findMarginals(db, relation);
  if (table) return table;
  throw new UserError(`the probabilities of ${relation.name} have not been computed`, {
    hint: 'run `deepdive run`',
  });
}
