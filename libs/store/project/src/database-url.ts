import { createHash } from 'node:crypto';
import { realpathSync, statSync } from 'node:fs';
import { userInfo } from 'node:os';
import { basename, join } from 'node:path';
import { embeddedUrl, select, withConnection } from '#base/database';
import { UserError } from '#base/diagnostics';
import { readText } from '#files/formats';
import { privateFile, requireAppFolder, writePrivateFile } from './app-folder.js';

const EMBEDDED = 'embedded';
const IDENTITY_FILE = 'database.json';
const IDENTITY_VERSION = 1;

/** `$NAME`, `${NAME}` and `${NAME:-default}`, as a shell would expand them. */
function expandVariables(text: string): string {
  const values = (name: string): string | undefined =>
    process.env[name] ?? (name === 'USER' ? userInfo().username : undefined);
  return text.replace(
    /\$(?:(\w+)|\{(\w+)(?::?[-=]((?:[^{}]|\{[^{}]*\})*))?\})/g,
    (_, plain?: string, braced?: string, fallback?: string) =>
      values(plain ?? braced ?? '') || expandVariables(fallback ?? ''),
  );
}

/** The URL that DEEPDIVE_DB_URL or `db.url` gives, or nothing for the embedded database. */
export function configuredUrl(folder: string | undefined): string | undefined {
  const lines = folder ? readText(join(folder, 'db.url'))?.split('\n') : undefined;
  const written = lines?.map((line) => line.trim()).find((line) => line && !line.startsWith('#'));
  const url = process.env.DEEPDIVE_DB_URL?.trim() || expandVariables(written ?? EMBEDDED);
  if (!url) {
    throw new UserError(`db.url has ${written}, which is empty here`, {
      hint: 'set that variable, or DEEPDIVE_DB_URL',
    });
  }
  return url === EMBEDDED ? undefined : url;
}

interface Identity {
  readonly version: number;
  readonly database: string;
  readonly folder: string;
  /**
   * `copied` if the folder has a copy of any labels in the database. Release 0.1 kept none, and
   * left this out. It becomes `left behind` if such a folder turns up without its database.
   */
  readonly labels?: 'copied' | 'left behind';
}

function readIdentity(folder: string): Identity | undefined {
  const file = privateFile(folder, IDENTITY_FILE);
  const text = readText(file);
  const identity = text ? (JSON.parse(text) as Identity) : undefined;
  if (!identity || identity.version <= IDENTITY_VERSION) return identity;
  throw new UserError(`${file} was written by a newer deepdive`, { hint: 'upgrade deepdive-ts' });
}

/** Whether a command has ever opened an embedded database for this app. */
export const hasEmbeddedDatabase = (folder: string): boolean => readIdentity(folder) !== undefined;

/** Only the embedded server is reached by a socket, under the name that the folder records. */
export function isEmbeddedDatabaseOf(folder: string, url: string): boolean {
  const known = readIdentity(folder);
  return known !== undefined && url.includes('@%2F') && url.endsWith(`/${known.database}`);
}

function noteLabels(folder: string, known: Identity, labels: Identity['labels']): void {
  try {
    writePrivateFile(folder, IDENTITY_FILE, { ...known, labels } satisfies Identity);
  } catch {
    // It only serves a warning, so a read-only folder does without it.
  }
}

/**
 * Records that the folder now has a copy of any labels. Returns true, once, if it came here without
 * its database and without such a copy.
 */
export function settleIdentity(folder: string): boolean {
  const known = readIdentity(folder)!;
  if (known.labels !== 'copied') noteLabels(folder, known, 'copied');
  return known.labels === 'left behind';
}

/** Whether the folder where an app was before still uses this database. Another app may be there. */
function isStillAtOldPlace({ folder, database }: Identity): boolean {
  try {
    return readIdentity(folder)?.database === database;
  } catch {
    // It may, and two apps must never share a database.
    return true;
  }
}

// The name comes from the folder's inode and birth time. So two first commands that run at once
// agree on it, and a folder that is deleted and made again gets a new database.
function newName(folder: string): string {
  const { ino, birthtimeMs } = statSync(folder);
  const hash = createHash('sha256').update(`${folder}\n${ino}\n${birthtimeMs}`).digest('hex');
  const label = basename(folder).toLowerCase().replace(/\W/g, '_').slice(0, 40);
  return `${label}_${hash.slice(0, 12)}`;
}

async function exists(database: string): Promise<boolean> {
  const found = await withConnection(await embeddedUrl('postgres'), (db) =>
    select(db, 'SELECT FROM pg_database WHERE datname = $1', [database]),
  );
  return found.length > 0;
}

/** An app keeps its embedded database when it is moved, and a copy of it gets a new one. */
async function embeddedDatabase(appFolder: string): Promise<string> {
  const folder = realpathSync(appFolder);
  const known = readIdentity(folder);
  const isOwn = known && (known.folder === folder || !isStillAtOldPlace(known));
  const database = isOwn ? known.database : newName(folder);
  let labels = known ? known.labels : 'copied';
  if (!labels && !(await exists(database))) labels = 'left behind';
  if (known?.folder !== folder) {
    const identity: Identity = { version: IDENTITY_VERSION, database, folder, labels };
    writePrivateFile(folder, IDENTITY_FILE, identity);
  } else if (known.labels !== labels) noteLabels(folder, known, labels);
  return database;
}

/** The URL of the app's database. The embedded server is started if that is where it is. */
export async function databaseUrl(folder: string | undefined): Promise<string> {
  const outsideApps = process.env.DEEPDIVE_DB_URL && !folder;
  return (
    configuredUrl(folder) ??
    embeddedUrl(outsideApps ? 'deepdive' : await embeddedDatabase(folder ?? requireAppFolder()))
  );
}
