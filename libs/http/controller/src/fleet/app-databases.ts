import { randomBytes } from 'node:crypto';
import { clientConfig, isCausedBySql, select, withConnection } from '#base/database';
import { describeError, UserError } from '#base/diagnostics';
import { quoteName, quoteText } from '#base/sql';

/** The same URL with another user and database. It may have a socket's folder for its host. */
function urlFor(serverUrl: string, name: string, password: string): string {
  const [, scheme, server, query] = /^(\w+:\/\/)(?:[^/]*@)?([^/?]*)[^?]*\??(.*)$/s.exec(serverUrl)!;
  const settings = new URLSearchParams(query);
  for (const setting of ['user', 'password', 'dbname']) settings.delete(setting);
  return `${scheme}${name}:${password}@${server}/${name}${settings.size > 0 ? `?${settings.toString()}` : ''}`;
}

/** Makes a database beside the catalog, with an owner of its own that cannot enter the catalog. */
export function provideDatabase(catalogUrl: string, app: string): Promise<string> {
  const name = `app_${app.replaceAll('-', '_')}_${randomBytes(4).toString('hex')}`;
  const password = randomBytes(24).toString('hex');
  const quoted = quoteName(name);
  return withConnection(catalogUrl, async (db) => {
    const [{ catalog }] = await select<{ catalog: string }>(
      db,
      'SELECT current_database() AS catalog',
    );
    await db.query(`
      REVOKE CONNECT ON DATABASE ${quoteName(catalog)} FROM PUBLIC;
      CREATE ROLE ${quoted} LOGIN PASSWORD ${quoteText(password)};
      GRANT ${quoted} TO CURRENT_USER`);
    await db.query(
      `CREATE DATABASE ${quoted} OWNER ${quoted} TEMPLATE template0 ENCODING 'UTF8' LC_COLLATE 'C'`,
    );
    await db.query(`REVOKE CONNECT ON DATABASE ${quoted} FROM PUBLIC`);
    return urlFor(catalogUrl, name, password);
  }).catch((cause: unknown) => {
    if (!isCausedBySql(cause)) throw cause;
    throw new UserError(
      `the controller cannot make a database for ${app}: ${describeError(cause)}`,
      {
        hint: "name one in the app's db.url, or give the catalog's user CREATEDB and CREATEROLE",
      },
    );
  });
}

/** Drops what `provideDatabase` made, whoever is connected to it. */
export function dropProvidedDatabase(catalogUrl: string, url: string): Promise<void> {
  const quoted = quoteName(clientConfig(url).database!);
  return withConnection(catalogUrl, async (db) => {
    await db.query(`DROP DATABASE IF EXISTS ${quoted} WITH (FORCE)`);
    await db.query(`DROP ROLE IF EXISTS ${quoted}`);
  });
}
