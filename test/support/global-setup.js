import { spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync, mkdtempSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';

/** Tests start thousands of processes. Two common settings can double the time of each start. */
function speedUpProcessStarts(home) {
  // Node reads and parses these certificates every time that it starts.
  delete process.env.NODE_EXTRA_CA_CERTS;
  // Under a version manager, `python3` is a slow shell script, so the real one goes first on PATH.
  const python = spawnSync('python3', ['-c', 'import sys; print(sys.executable, end="")']).stdout;
  if (!python?.length) return;
  mkdirSync(join(home, 'bin'));
  symlinkSync(python, join(home, 'bin', 'python3'));
  process.env.PATH = `${join(home, 'bin')}:${process.env.PATH}`;
}

// Tests get an embedded server of their own, so that they never touch the user's.
export default function setUp() {
  process.env.DEEPDIVE_HOME = mkdtempSync('/tmp/deepdive-test-');
  // Under root, PostgreSQL runs as another user, who must be able to enter the folder.
  chmodSync(process.env.DEEPDIVE_HOME, 0o711);
  speedUpProcessStarts(process.env.DEEPDIVE_HOME);
  // No test crashes the server, so commits need not wait for the disk.
  process.env.PGOPTIONS = '-c synchronous_commit=off';
  for (const name of ['DEEPDIVE_APP', 'DEEPDIVE_DB_URL', 'CORENLP_URL']) delete process.env[name];
}
