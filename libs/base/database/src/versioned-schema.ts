import { UserError } from '#base/diagnostics';
import type { Connection } from './connect.js';
import { select } from './statements.js';

/** One of our schemas in an app's database. Its table `format` stores its version. */
export interface VersionedSchema {
  readonly name: string;
  readonly version: number;
  /** What it holds, as a plural noun for error messages. */
  readonly contents: string;
  /** What a user can do, besides upgrading, if the stored version is newer than ours. */
  readonly remedy?: string;
}

/** SQL that creates the schema, empty except for its `format` table. */
export const createSchema = ({ name, version }: VersionedSchema): string =>
  `CREATE SCHEMA ${name}; CREATE TABLE ${name}.format AS SELECT ${version} AS version;`;

/** The schema's version in the database, or 0 if it is missing. Throws if it is newer than ours. */
export async function storedVersion(
  db: Connection,
  { name, version, contents, remedy }: VersionedSchema,
): Promise<number> {
  // to_regnamespace reads a cache, and could miss a schema that another session just committed.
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
