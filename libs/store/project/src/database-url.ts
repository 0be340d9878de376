import { createHash } from 'node:crypto';
import { existsSync, realpathSync, statSync } from 'node:fs';
import { userInfo } from 'node:os';
import { basename, join } from 'node:path';
import { embeddedUrl } from '#base/database';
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

/** An app keeps its embedded database when it is moved, and a copy of it gets a new one. */
function embeddedDatabase(appFolder: string): string {
  const folder = realpathSync(appFolder);
  const known = readIdentity(folder);
  if (known?.folder === folder) return known.database;
  const moved = known && !existsSync(privateFile(known.folder, IDENTITY_FILE));
  // The name comes from the folder's inode and birth time. So two first commands that run at once
  // agree on it, and a folder that is deleted and made again gets a new database.
  const { ino, birthtimeMs } = statSync(folder);
  const hash = createHash('sha256').update(`${folder}\n${ino}\n${birthtimeMs}`).digest('hex');
  const label = basename(folder).toLowerCase().replace(/\W/g, '_').slice(0, 40);
  const database = moved ? known.database : `${label}_${hash.slice(0, 12)}`;
  writePrivateFile(folder, IDENTITY_FILE, {
    version: IDENTITY_VERSION,
    database,
    folder,
  } satisfies Identity);
  return database;
}

/** The URL of the app's database. The embedded server is started if that is where it is. */
export async function databaseUrl(folder: string | undefined): Promise<string> {
  const outsideApps = process.env.DEEPDIVE_DB_URL && !folder;
  return (
    configuredUrl(folder) ??
    embeddedUrl(outsideApps ? 'deepdive' : embeddedDatabase(folder ?? requireAppFolder()))
  );
}
