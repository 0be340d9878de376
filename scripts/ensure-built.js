// Installs and builds where that is needed, so that `npm start` and `npm test` work on a fresh clone
// and never use an outdated build. With --force, it builds even if no source has changed.
import './ensure-installed.js';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildAdmin } from './build-admin.js';
import { buildKernels } from './build-kernels.js';
import { buildLexicon } from './build-lexicon.js';
import { bundleCommand } from './bundle-command.js';
import { bundleUdfRuntime } from './bundle-udf-runtime.js';
import { runStep } from './run-step.js';
import { sourceFingerprint } from './source-fingerprint.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const STAMP = 'dist/.built';

/** tsc leaves the output of a deleted source in dist, and `npm pack` would ship it. */
function removeOrphans() {
  for (const file of readdirSync('dist', { recursive: true })) {
    const source = /^((?:apps|libs)\/.+\/src\/.*)\.d\.ts$/.exec(file)?.[1];
    if (!source || existsSync(`${source}.ts`)) continue;
    for (const ending of ['js', 'd.ts'])
      rmSync(join('dist', `${source}.${ending}`), { force: true });
  }
}

// Taken before the build, so that an edit made during the build causes another.
const fingerprint = sourceFingerprint('.');
const isCurrent = existsSync(STAMP) && readFileSync(STAMP, 'utf8') === fingerprint;
if (!isCurrent || process.argv.includes('--force')) {
  // A build that fails halfway must not count as one.
  rmSync(STAMP, { force: true });
  runStep('Building', process.execPath, ['node_modules/typescript/bin/tsc']);
  removeOrphans();
  await buildKernels();
  await buildLexicon();
  await bundleUdfRuntime();
  await bundleCommand();
  writeFileSync(STAMP, fingerprint);
}
await buildAdmin();
