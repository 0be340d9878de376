// Tells whether node_modules holds what package-lock.json lists.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const packagesIn = (lockfile) => JSON.parse(readFileSync(lockfile, 'utf8')).packages;

/**
 * npm records what it has installed in node_modules/.package-lock.json, before it runs `prepare`.
 * Comparing with that record, and not with a stamp of our own, makes an `npm ci` or `npm install`
 * by hand count as an install too.
 */
export function isInstalledAsLocked(folder) {
  const record = join(folder, 'node_modules/.package-lock.json');
  if (!existsSync(record)) return false;
  const installed = packagesIn(record);
  const locked = packagesIn(join(folder, 'package-lock.json'));
  // The entry without a path is the project itself.
  delete locked[''];
  // An optional package may be for another platform.
  const required = Object.keys(locked).filter((path) => !locked[path].optional);
  return [...required, ...Object.keys(installed)].every(
    (path) => installed[path]?.version === locked[path]?.version,
  );
}
