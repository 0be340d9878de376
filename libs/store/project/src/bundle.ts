import { createHash } from 'node:crypto';
import { createReadStream, readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '#base/diagnostics';

export const BUNDLE_VERSION = 1;

export interface BundleFile {
  /** From the app's folder, with `/` between its parts. */
  readonly path: string;
  /** The SHA-256 of its contents, in hexadecimal. */
  readonly digest: string;
  readonly size: number;
  readonly executable: boolean;
}

/** An app's files, as they travel to a controller and on to its workers. */
export interface Bundle {
  readonly version: number;
  readonly files: readonly BundleFile[];
}

/**
 * What is left out of a bundle: results, caches and history; and `db.url`, whose password must not
 * reach a worker's disk.
 */
const STAYS_HOME = /^(?:run|snapshot|\.deepdive|db\.url|\.env)$|(?:^|\/)(?:\.git|__pycache__)$/;

/**
 * Whether a file holds rows to load. Only the tasks that read such a file fetch it, and it does not
 * count towards the size limit for code.
 */
export const isInputData = (path: string): boolean =>
  path.startsWith('input/') && !/\.(?:sh|bash|py|[mc]?[jt]s|conf)$/.test(path);

export async function sha256Of(file: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(file)) hash.update(chunk as Buffer);
  return hash.digest('hex');
}

/** The paths of an app's files. A link stands for what it points at. */
export function listFiles(folder: string, path = '', ancestors: readonly string[] = []): string[] {
  const stats = statSync(join(folder, path), { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.isFile() ? [path] : [];
  const real = realpathSync(join(folder, path));
  if (ancestors.includes(real)) return [];
  return readdirSync(real)
    .sort()
    .map((name) => (path ? `${path}/${name}` : name))
    .filter((inner) => !STAYS_HOME.test(inner))
    .flatMap((inner) => listFiles(folder, inner, [...ancestors, real]));
}

export function describeFile(folder: string, path: string, digest: string): BundleFile {
  const { size, mode } = statSync(join(folder, path));
  return { path, digest, size, executable: (mode & 0o100) !== 0 };
}

/** Refuses a bundle that could not be written inside a folder of its own. */
export function checkBundle({ version, files }: Bundle): void {
  if (version !== BUNDLE_VERSION) {
    throw new UserError(
      `this bundle has format ${version}, and the controller reads ${BUNDLE_VERSION}`,
      {
        hint: 'use the same release of deepdive-ts on both sides',
      },
    );
  }
  const paths = new Set<string>();
  for (const { path } of files) {
    const plain = path.split('/').every((part) => !['', '.', '..'].includes(part));
    if (!plain || /[\0\p{Cs}]/u.test(path))
      throw badPath(path, "does not lie inside the app's folder");
    if (paths.has(path)) throw badPath(path, 'is there twice');
    paths.add(path);
  }
  for (const { path } of files) {
    for (const { index } of path.matchAll(/\//g)) {
      if (paths.has(path.slice(0, index))) throw badPath(path, 'lies inside another file');
    }
  }
}

const badPath = (path: string, fault: string): UserError =>
  new UserError(`the bundle's file ${JSON.stringify(path)} ${fault}`);
