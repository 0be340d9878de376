// Installs the dependencies on a fresh clone, and again when package-lock.json has changed.
import { fileURLToPath } from 'node:url';
import { isInstalledAsLocked } from './lockfile.js';
import { runStep } from './run-step.js';

const root = fileURLToPath(new URL('..', import.meta.url));

if (!isInstalledAsLocked(root)) {
  runStep('Installing dependencies', 'npm', [
    ...['ci', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error'],
    // Otherwise npm would run `prepare`, which runs this script.
    '--ignore-scripts',
    // Under `npm install -g`, npm's own settings would send the packages to the global folder.
    ...['--global=false', '--location=project', `--prefix=${root}`],
  ]);
}
