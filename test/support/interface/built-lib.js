import { readdirSync } from 'node:fs';
import { join } from 'node:path';

/** The folder of a lib's built code. It is searched for, since releases group the libs differently. */
export function builtLib(root, name) {
  const libs = join(root, 'dist/libs');
  const found = readdirSync(libs, { recursive: true }).filter((path) =>
    `/${path}`.endsWith(`/${name}/src/index.js`),
  );
  if (found.length !== 1) throw new Error(`${libs} has ${found.length} libs named ${name}`);
  return join(libs, found[0], '..');
}
