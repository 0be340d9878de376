import { createHash } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** Tests are not built, and build-admin.js keeps its own fingerprint of the admin UI. */
const NOT_BUILT = /\.test\.ts$|\/testing\/|^apps\/admin\//;

/** Changes when a file that the build reads is edited, added, renamed or deleted. */
export function sourceFingerprint(root) {
  const filesIn = (folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((file) => join(folder, file));
  const sources = ['apps', 'libs']
    .flatMap(filesIn)
    .filter((file) => /\.[cm]?ts$/.test(file) && !NOT_BUILT.test(file));
  const settings = ['tsconfig.json', 'package.json', 'package-lock.json'];
  const hash = createHash('sha256');
  for (const file of [...sources, ...filesIn('scripts'), ...settings].sort()) {
    // An editor's lock file may be a link to nowhere.
    const stats = statSync(join(root, file), { throwIfNoEntry: false });
    if (stats) hash.update(`${file} ${stats.size} ${stats.mtimeMs}\n`);
  }
  return hash.digest('hex');
}
