import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const SCRIPT = fileURLToPath(new URL('../../scripts/ensure-built.js', import.meta.url));

/** Jest calls this before each run that has a test which needs the build, in watch mode too. */
export default function buildFirst() {
  const { status } = spawnSync(process.execPath, [SCRIPT], { stdio: ['ignore', 2, 2] });
  if (status !== 0) throw new Error('The build failed, so no test was run.');
}
