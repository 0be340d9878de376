// Lets `npm start` and `npm test` work on a fresh clone: installs and builds where that is needed.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildAdmin } from './build-admin.js';
import { buildKernels } from './build-kernels.js';
import { buildLexicon } from './build-lexicon.js';
import { buildPlotFonts } from './build-plot-fonts.js';
import { bundleCommand } from './bundle-command.js';
import { bundleUdfRuntime } from './bundle-udf-runtime.js';

process.chdir(join(dirname(fileURLToPath(import.meta.url)), '..'));

const COMPILER = 'node_modules/typescript/bin/tsc';
const BUILT = 'dist/.built';

function modified(path) {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

function run(what, command, args) {
  console.error(`${what}…`);
  // Our stdout is for results, so the tools' output goes to stderr.
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

function sourceChanged() {
  const built = modified(BUILT);
  const sources = ['apps', 'libs']
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)))
    .filter((file) => /\.c?ts$/.test(file) && !file.endsWith('.test.ts'))
    .filter((file) => !file.startsWith('apps/admin/'));
  const scripts = readdirSync('scripts').map((file) => join('scripts', file));
  return [...sources, ...scripts, 'tsconfig.json', 'package-lock.json'].some(
    (file) => modified(file) > built,
  );
}

/** tsc leaves the output of a source that is gone, and it would be packed. */
function removeOrphans() {
  for (const file of readdirSync('dist', { recursive: true })) {
    const source = /^((?:apps|libs)\/.+\/src\/.*)\.d\.ts$/.exec(file)?.[1];
    if (!source || existsSync(`${source}.ts`)) continue;
    for (const ending of ['js', 'd.ts'])
      rmSync(join('dist', `${source}.${ending}`), { force: true });
  }
}

if (!existsSync(COMPILER) || !existsSync('node_modules/assemblyscript')) {
  const quiet = ['--no-audit', '--no-fund', '--loglevel=error'];
  // Under `npm install -g`, npm's own settings would send these to the global folder.
  const here = ['--global=false', '--location=project', `--prefix=${process.cwd()}`];
  run('Installing dependencies', 'npm', [
    'ci',
    '--include=dev',
    '--ignore-scripts',
    ...here,
    ...quiet,
  ]);
}
if (process.argv.includes('--force') || sourceChanged()) {
  run('Building', process.execPath, [COMPILER]);
  removeOrphans();
  await buildKernels();
  await buildLexicon();
  buildPlotFonts();
  await bundleUdfRuntime();
  await bundleCommand();
  writeFileSync(BUILT, '');
}
await buildAdmin();
