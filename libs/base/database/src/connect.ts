import { userInfo } from 'node:os';
import pg from 'pg';
import { parseIntoClientConfig } from 'pg-connection-string';
import { describeError, UserError } from '#base/diagnostics';
import { quoteName } from '#base/sql';

export type Connection = pg.Client;

/** Rows are hashed and exchanged as text, so how values print must not depend on the server. */
const TEXT_SETTINGS: Readonly<Record<string, string>> = {
  TimeZone: 'UTC',
  DateStyle: 'ISO',
  IntervalStyle: 'postgres',
  extra_float_digits: '1',
  bytea_output: 'hex',
};

/**
 * Under READ COMMITTED, a query that follows a lock sees what was committed while it waited for the
 * lock. Our locking relies on that, whatever the server's default is.
 */
const SETTINGS = {
  ...TEXT_SETTINGS,
  default_transaction_isolation: 'read\\ committed',
  jit: 'off',
};

const UNKNOWN_DATABASE = '3D000';
const ALREADY_CREATED = ['42P04', '23505'];

/** The SQLSTATE of an error from the server. */
export function sqlState(error: unknown): string | undefined {
  return error instanceof pg.DatabaseError ? error.code : undefined;
}

/** A URL fit for a message or a log. */
export function hidePassword(url: string): string {
  return url.replace(/^(\w+:\/\/[^:/@]*):.*@/, '$1@').replace(/([?&]password=)[^&]*/, '$1…');
}

/** pg's connection settings for a URL, with libpq's default user and our session settings. */
export function clientConfig(url: string): pg.ClientConfig {
  let config: pg.ClientConfig;
  try {
    if (!/^(postgres(ql)?|greenplum):\/\//.test(url)) throw new Error('unknown scheme');
    config = parseIntoClientConfig(url);
  } catch (cause) {
    throw new UserError(`${hidePassword(url)} is not a PostgreSQL URL`, {
      hint: 'write postgresql://USER:PASSWORD@HOST:PORT/DATABASE, or `embedded`',
      cause,
    });
  }
  const options = Object.entries(SETTINGS).map(([name, value]) => `-c ${name}=${value}`);
  return {
    ...config,
    options: [config.options ?? process.env.PGOPTIONS ?? '', ...options].join(' '),
    user: config.user || process.env.PGUSER || userInfo().username,
    password: config.password || undefined,
    application_name: 'deepdive',
    connectionTimeoutMillis: 15_000,
  };
}

async function open(config: pg.ClientConfig): Promise<Connection> {
  const client = new pg.Client(config);
  // A lost connection fails the query in flight, or the next one, which is where it is reported.
  client.on('error', () => {});
  try {
    await client.connect();
  } catch (error) {
    void client.end();
    throw error;
  }
  return client;
}

async function createDatabase(config: pg.ClientConfig): Promise<void> {
  const server = await open({ ...config, database: 'postgres' }).catch(() =>
    open({ ...config, database: 'template1' }),
  );
  try {
    // Byte order, so that `a < b` on text gives the same rows on every server.
    await server.query(
      `CREATE DATABASE ${quoteName(config.database ?? config.user ?? '')}
       TEMPLATE template0 ENCODING 'UTF8' LC_COLLATE 'C'`,
    );
  } catch (error) {
    if (!ALREADY_CREATED.includes(sqlState(error) ?? '')) throw error;
  } finally {
    await server.end();
  }
}

function explainConnectionError(url: string, cause: unknown): UserError {
  const answered = sqlState(cause) !== undefined || /SASL|SSL/.test(describeError(cause));
  const reason = /client password must be/.test(describeError(cause))
    ? 'it asks for a password, and none is set'
    : describeError(cause);
  const embedded = 'use the embedded one: delete db.url, or set DEEPDIVE_DB_URL=embedded';
  return answered
    ? new UserError(`PostgreSQL at ${hidePassword(url)} refused: ${reason}`, {
        hint: `check the user and password in the URL (or PGUSER and PGPASSWORD), or ${embedded}`,
        cause,
      })
    : new UserError(`nobody answers at ${hidePassword(url)} (${reason})`, {
        hint: `start a PostgreSQL server there, or ${embedded}`,
        cause,
      });
}

/** Connects to a database, which is created if it is missing. */
export async function connect(url: string): Promise<Connection> {
  const config = clientConfig(url);
  try {
    return await open(config).catch(async (error) => {
      if (sqlState(error) !== UNKNOWN_DATABASE) throw error;
      await createDatabase(config);
      return open(config);
    });
  } catch (error) {
    throw explainConnectionError(url, error);
  }
}

function signalBackend(db: Connection, url: string, how: 'cancel' | 'terminate'): Promise<unknown> {
  const { processID } = db as Connection & { processID: number };
  return withConnection(url, (other) => other.query(`SELECT pg_${how}_backend($1)`, [processID]));
}

/** Cancels the statement that `db` is running. The connection stays open. */
export function cancelStatement(db: Connection, url: string): Promise<unknown> {
  return signalBackend(db, url, 'cancel');
}

/** Runs `work` on `db`. An abort terminates the connection's server process, and so its work. */
export async function interruptibly<T>(
  db: Connection,
  url: string,
  work: (db: Connection) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  let ending: Promise<unknown> | undefined;
  const end = (): void => {
    ending = signalBackend(db, url, 'terminate').catch(() => db.end());
  };
  signal?.addEventListener('abort', end);
  try {
    signal?.throwIfAborted();
    return await work(db);
  } finally {
    signal?.removeEventListener('abort', end);
    await ending;
  }
}

/** Runs `work` on a new connection, and closes it. An abort also stops its work on the server. */
export async function withConnection<T>(
  url: string,
  work: (db: Connection) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  const db = await connect(url);
  try {
    return await interruptibly(db, url, work, signal);
  } finally {
    await db.end();
  }
}
