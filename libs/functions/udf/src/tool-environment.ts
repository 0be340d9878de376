import { realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { packageFile } from '#base/installation';
import { foldersOf, folderWith } from './search-path.js';

/**
 * The variables to lay over `base` so that a child finds this `deepdive`, this `node`, a `python`
 * and both kits. Applying it again, in a nested command, changes nothing.
 */
export function toolEnvironment(base: NodeJS.ProcessEnv = process.env): NodeJS.ProcessEnv {
  const folders = withThisNode(foldersOf(base.PATH ?? '/usr/local/bin:/usr/bin:/bin'));
  const file = packageFile('dist/libs/functions/udf/src/typescript/preload.cjs').replace(
    /["\\]/g,
    '\\$&',
  );
  // With any --import, Node starts a program through the loader that module hooks apply to.
  const preload = `--require="${file}" --import=node:path`;
  const nodeOptions = base.NODE_OPTIONS ?? '';
  return {
    PATH: joinOnce([packageFile('bin'), ...folders, packageFile('libs/functions/udf/python/shim')]),
    PYTHONPATH: joinOnce([packageFile('libs/functions/udf/python'), ...foldersOf(base.PYTHONPATH)]),
    PYTHONIOENCODING: 'utf-8',
    PYTHONUTF8: '1',
    PYTHONDONTWRITEBYTECODE: '1',
    NODE_OPTIONS: nodeOptions.includes(preload) ? nodeOptions : `${nodeOptions} ${preload}`.trim(),
  };
}

/** Node's folder may be /usr/bin, which must not come before a virtualenv without need. */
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
