import { spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync, mkdtempSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';

/** Tests start thousands of processes, and a machine's set-up can double what each costs. */
function quickenStarts(home) {
  delete process.env.NODE_EXTRA_CA_CERTS;
  // A version manager's `python3` is a shell script.
  const python = spawnSync('python3', ['-c', 'import sys; print(sys.executable, end="")']).stdout;
  if (!python?.length) return;
  mkdirSync(join(home, 'bin'));
  symlinkSync(python, join(home, 'bin', 'python3'));
  process.env.PATH = `${join(home, 'bin')}:${process.env.PATH}`;
}

// Tests get an embedded server of their own, so that they never touch the user's.
export default function setUp() {
  process.env.DEEPDIVE_HOME = mkdtempSync('/tmp/deepdive-test-');
  // Root's server runs as another user.
  chmodSync(process.env.DEEPDIVE_HOME, 0o711);
  quickenStarts(process.env.DEEPDIVE_HOME);
  // No test crashes the server, so none need wait for the disk.
  process.env.PGOPTIONS = '-c synchronous_commit=off';
  for (const name of ['DEEPDIVE_APP', 'DEEPDIVE_DB_URL', 'CORENLP_URL']) delete process.env[name];
}
