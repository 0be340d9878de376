import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export { timeForName } from './time-for-name.js';

/** Where a controller listens unless it is told otherwise. */
export const DEFAULT_PORT = 7350;

function findPackageRoot(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json'))) folder = dirname(folder);
  return folder;
}

const packageRoot = findPackageRoot();

/** A file that ships with the package, such as `bin/deepdive`. */
export function packageFile(path: string): string {
  return join(packageRoot, path);
}

/** The built form of a source file. Threads and child processes cannot start from TypeScript. */
export function builtFile(source: `${string}.ts`): string {
  return join(packageRoot, 'dist', source.replace(/\.ts$/, '.js'));
}

/** Where this user's embedded database and downloads live. It may not exist yet. */
export function homeFolder(): string {
  const { DEEPDIVE_HOME, XDG_DATA_HOME } = process.env;
  if (DEEPDIVE_HOME) return resolve(DEEPDIVE_HOME);
  // Root's PostgreSQL runs as another user, who cannot enter /root.
  if (process.getuid?.() === 0) return '/var/lib/deepdive';
  return join(XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'deepdive');
}

/** A folder for files that can be made again. It may be deleted at any moment, or be unwritable. */
export function cacheFolder(name: string): string {
  return join(homeFolder(), 'cache', name);
}

/** Writes atomically: readers see the old file or the new one, never a part. */
export function writeCacheFile(file: string, content: string | Uint8Array): void {
  mkdirSync(homeFolder(), { recursive: true });
  // The folder is private, because it holds code that will be run, some of it the user's own.
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  const draft = `${file}.${process.pid}-${process.hrtime.bigint()}`;
  try {
    writeFileSync(draft, content);
    renameSync(draft, file);
  } finally {
    rmSync(draft, { force: true });
  }
}
