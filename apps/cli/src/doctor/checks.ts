import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { Redis } from 'ioredis';
import { embeddedUrl, hidePassword, select, withConnection } from '#base/database';
import { describeError, UserError } from '#base/diagnostics';
import { homeFolder } from '#base/installation';
import { CoreNlpClient, installedJars } from '#functions/nlp';
import { configuredUrl, databaseUrl, findAppFolder } from '#store/project';
import { providedUrl } from '../command-database.js';

/**
 * A check's result. `absent` is for something missing that only some apps need. If something is
 * broken, the check throws.
 */
export interface Finding {
  readonly state: 'ok' | 'absent';
  readonly text: string;
}

const LEAST_NODE = [20, 19];
const LEAST_POSTGRESQL = 13;
const WAIT_MS = 10_000;

const ok = (text: string): Finding => ({ state: 'ok', text });
const absent = (text: string): Finding => ({ state: 'absent', text });

/** The first line that a program prints, or nothing if it cannot be run. */
async function firstLine(program: string, ...args: string[]): Promise<string | undefined> {
  const output = await promisify(execFile)(program, args, { timeout: WAIT_MS }).catch(
    () => undefined,
  );
  return output && (output.stdout || output.stderr).split('\n')[0];
}

function node(): Finding {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major > LEAST_NODE[0] || (major === LEAST_NODE[0] && minor >= LEAST_NODE[1]))
    return ok(process.versions.node);
  throw new UserError(`${process.versions.node} is too old`, {
    hint: `install Node ${LEAST_NODE.join('.')} or later`,
  });
}

async function bash(): Promise<Finding> {
  const version = await firstLine('bash', '-c', 'echo $BASH_VERSION');
  if (version) return ok(version);
  throw new UserError('not on the PATH, and UDFs are started by it', { hint: 'install bash' });
}

async function database(): Promise<Finding> {
  const folder = findAppFolder();
  const named = configuredUrl(folder) ?? (await providedUrl(folder));
  const url = named ?? (folder ? await databaseUrl(folder) : await embeddedUrl('postgres'));
  const [{ version }] = await withConnection(url, (db) =>
    select<{ version: string }>(db, `SELECT current_setting('server_version') AS version`),
  );
  const found = `PostgreSQL ${version.split(' ')[0]}, ${named ? `at ${hidePassword(named)}` : `embedded in ${homeFolder()}`}`;
  if (parseInt(version) >= LEAST_POSTGRESQL) return ok(found);
  throw new UserError(`${found}, is too old`, {
    hint: `use version ${LEAST_POSTGRESQL} or later, or the embedded one: DEEPDIVE_DB_URL=embedded`,
  });
}

async function python(): Promise<Finding> {
  const version = await firstLine('python3', '--version');
  return version
    ? ok(version)
    : absent('for UDFs in Python, install Python 3, with `python3` on the PATH');
}

async function redis(): Promise<Finding> {
  const url = process.env.DEEPDIVE_REDIS_URL;
  if (!url) return absent("for a fleet's queue, install Redis and set DEEPDIVE_REDIS_URL");
  if (!URL.canParse(url) || !/^rediss?:/.test(url)) {
    throw new UserError('DEEPDIVE_REDIS_URL is not a Redis URL', {
      hint: 'write redis://HOST:6379',
    });
  }
  const client = new Redis(url, {
    lazyConnect: true,
    retryStrategy: () => null,
    connectTimeout: WAIT_MS,
    commandTimeout: WAIT_MS,
  });
  // The 'error' event has the real cause. The failed call only says that the connection closed.
  let reason: Error | undefined;
  client.on('error', (error: Error) => (reason ??= error));
  try {
    await client.connect();
    const info = await client.info();
    const policy = /^maxmemory_policy:(\S+)/m.exec(info)?.[1] ?? 'noeviction';
    if (policy === 'noeviction')
      return ok(`${/^redis_version:(\S+)/m.exec(info)?.[1]}, at ${hidePassword(url)}`);
    throw new UserError(`its maxmemory-policy is ${policy}, so it may drop jobs`, {
      hint: 'set it to noeviction',
    });
  } catch (cause) {
    if (cause instanceof UserError) throw cause;
    throw new UserError(`cannot use ${hidePassword(url)}: ${describeError(reason ?? cause)}`, {
      hint: 'start redis-server there, mend DEEPDIVE_REDIS_URL, or unset it to queue in PostgreSQL',
      cause,
    });
  } finally {
    client.disconnect();
  }
}

async function coreNlp(): Promise<Finding> {
  if (process.env.CORENLP_URL) {
    await CoreNlpClient.configured().assertRunning();
    return ok('the server in CORENLP_URL answers');
  }
  if (!installedJars())
    return absent('the embedded annotator stands in; `deepdive corenlp install` gets CoreNLP');
  const java = await firstLine('java', '-version');
  if (java) return ok(`installed, with ${java}`);
  throw new UserError('installed, but `java` is not on the PATH', {
    hint: 'install Java 8 or later',
  });
}

export const CHECKS: Readonly<Record<string, () => Finding | Promise<Finding>>> = {
  Node: node,
  bash,
  database,
  Python: python,
  Redis: redis,
  CoreNLP: coreNlp,
};
