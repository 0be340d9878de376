import { realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { builtFile, packageFile } from '#base/installation';
import { foldersOf, folderWith } from './search-path.js';

/**
 * The environment variables to add to `base` so that a child finds this `deepdive`, this `node`, a `python`
 * and both kits. Applying it again, in a nested command, changes nothing.
 */
export function toolEnvironment(base: NodeJS.ProcessEnv = process.env): NodeJS.ProcessEnv {
  const folders = withThisNode(foldersOf(base.PATH ?? '/usr/local/bin:/usr/bin:/bin'));
  // As a URL, the path has no spaces, double quotes or backslashes that would need escaping.
  const { href } = pathToFileURL(builtFile('libs/functions/udf/src/typescript/preload.ts'));
  const preload = `--import=${href}`;
  return {
    PATH: joinOnce([packageFile('bin'), ...folders, packageFile('libs/functions/udf/python/shim')]),
    PYTHONPATH: joinOnce([packageFile('libs/functions/udf/python'), ...foldersOf(base.PYTHONPATH)]),
    PYTHONIOENCODING: 'utf-8',
    PYTHONUTF8: '1',
    PYTHONDONTWRITEBYTECODE: '1',
    NODE_OPTIONS: withPreload(base.NODE_OPTIONS ?? '', preload),
  };
}

/** Ours goes before any `--import` of the user's own, whose file may import the kit. */
function withPreload(options: string, preload: string): string {
  if (options.includes(preload)) return options;
  return options.replace(/(?:^|\s)(?=--import\b)|$/, () => ` ${preload} `).trim();
}

/**
 * Adds this Node's folder to a PATH, as late as possible. The folder may be /usr/bin, and putting
 * that first would hide a virtualenv's `python`.
 */
function withThisNode(folders: string[]): string[] {
  const ours = dirname(process.execPath);
  const first = folderWith('node', folders);
  if (first === undefined) return [...folders, ours];
  if (realpathSync(join(first, 'node')) === realpathSync(process.execPath)) return folders;
  return folders.toSpliced(folders.indexOf(first), 0, ours);
}

function joinOnce(folders: readonly string[]): string {
  return [...new Set(folders)].join(delimiter);
}
