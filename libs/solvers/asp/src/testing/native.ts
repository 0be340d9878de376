import { spawnSync } from 'node:child_process';
import { describeWithFiles } from '../../../../../test/support/prerequisites.js';

const NATIVE =
  spawnSync('sh', ['-c', 'command -v clingo'], { encoding: 'utf8' }).stdout.trim() ||
  "the native clingo (Debian's gringo package)";

export const describeWithNative = (...paths) => describeWithFiles(NATIVE, ...paths);

/** The native program's exit status and output. */
export function native(words, input = '') {
  return spawnSync(NATIVE, words, { input, encoding: 'utf8', maxBuffer: 2 ** 30 });
}
