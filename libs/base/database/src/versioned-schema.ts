import { UserError } from '#base/diagnostics';
import type { Connection } from './connect.js';
import { select } from './statements.js';

/** One of our schemas in an app's database, whose table `format` has its version. */
export interface VersionedSchema {
  readonly name: string;
  readonly version: number;
  /** What it holds, in the plural. */
  readonly contents: string;
  /** What else to do about a newer one, besides upgrading. */
  readonly remedy?: string;
}

/** SQL that makes the schema, with only its version in it. */
export const createSchema = ({ name, version }: VersionedSchema): string =>
  `CREATE SCHEMA ${name}; CREATE TABLE ${name}.format AS SELECT ${version} AS version;`;

/** The version that the database has, or 0. A newer one is refused. */
export async function storedVersion(
  db: Connection,
  { name, version, contents, remedy }: VersionedSchema,
): Promise<number> {
  // Unlike to_regnamespace, which is cached, this table shows what another has just committed.
  if ((await select(db, 'SELECT FROM pg_namespace WHERE nspname = $1', [name])).length === 0)
    return 0;
  const [stored] = await select<{ version: number }>(db, `TABLE ${name}.format`);
  if (stored.version <= version) return stored.version;
  throw new UserError(`the ${contents} in this database were written by a newer deepdive`, {
    hint: `upgrade deepdive-ts${remedy ? `, or ${remedy}` : ''}`,
  });
}

export const hasSchema = async (db: Connection, schema: VersionedSchema): Promise<boolean> =>
  (await storedVersion(db, schema)) > 0;
