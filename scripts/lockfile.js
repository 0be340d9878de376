// Tells whether node_modules holds what package-lock.json lists.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * Looks at the installed packages, and keeps no stamp of its own, so that an `npm ci` or
 * `npm install` by hand counts as an install too.
 */
export function isInstalledAsLocked(folder) {
  const read = (...path) => {
    const file = join(folder, ...path);
    return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined;
  };
  const locked = read('package-lock.json').packages;
  // npm's record of the last install names the packages that have since left the lockfile. Its
  // versions cannot be trusted, because `npm install --package-lock-only` updates it too.
  const recorded = read('node_modules/.package-lock.json')?.packages;
  // The entry with an empty path is the project itself.
  const paths = Object.keys({ ...locked, ...recorded }).filter((path) => path !== '');
  return paths.every((path) => {
    const installed = read(path, 'package.json');
    if (installed) return installed.version === locked[path]?.version;
    // An optional package may be for another platform.
    return !locked[path] || locked[path].optional;
  });
}
