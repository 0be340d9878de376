// What the benchmarks of whole commands share: a scratch home, and measuring. Needs Linux.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { stopEmbeddedServer } from '#base/database';
import { packageFile } from '#base/installation';

// When this is set, each Node process reads the certificates, which doubles its start-up time.
delete process.env.NODE_EXTRA_CA_CERTS;

export const DEEPDIVE = packageFile('bin/deepdive');

/** Runs `work` with an embedded server of its own, which is removed afterwards. */
export async function withScratchHome(work) {
  const home = (process.env.DEEPDIVE_HOME = mkdtempSync('/tmp/deepdive-bench-'));
  chmodSync(home, 0o711);
  try {
    await work(home);
  } finally {
    await stopEmbeddedServer();
    rmSync(home, { recursive: true });
  }
}

export function writeFiles(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

function readProc(pid, name) {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    return '';
  }
}

/** The megabytes that processes and their descendants hold, counting shared pages once. */
function treeMemory(roots) {
  const pids = readdirSync('/proc').filter((name) => /^\d+$/.test(name));
  const parents = pids.map((pid) => [pid, /\) \S (\d+)/.exec(readProc(pid, 'stat'))?.[1]]);
  const tree = new Set(roots.map(String));
  for (const member of tree)
    for (const [pid, parent] of parents) if (parent === member) tree.add(pid);
  const kilobytes = [...tree].map(
    (pid) => +(/^Pss: +(\d+)/m.exec(readProc(pid, 'smaps_rollup'))?.[1] ?? 0),
  );
  return kilobytes.reduce((sum, each) => sum + each, 0) / 1024;
}

function serverPid() {
  try {
    return parseInt(
      readFileSync(join(process.env.DEEPDIVE_HOME, 'database/data/postmaster.pid'), 'utf8'),
    );
  } catch {
    return -1;
  }
}

/**
 * Runs a command, and returns its wall seconds and stderr. With `memory`, it also samples the peak
 * memory; `memory: 'all'` counts the embedded PostgreSQL too.
 */
export async function measure([program, ...args], { memory, ...options } = {}) {
  const start = performance.now();
  const child = spawn(program, args, { stdio: ['ignore', 'ignore', 'pipe'], ...options });
  let stderr = '';
  let megabytes = 0;
  child.stderr.on('data', (text) => (stderr += text));
  const sample = () => {
    megabytes = Math.max(megabytes, treeMemory([child.pid, memory === 'all' ? serverPid() : -1]));
  };
  const timer = memory && setInterval(sample, 250);
  const [code] = await once(child, 'close');
  clearInterval(timer);
  if (code !== 0) throw new Error(`${program} ${args.join(' ')} failed:\n${stderr}`);
  return { seconds: (performance.now() - start) / 1000, megabytes, stderr };
}

export async function medianSeconds(times, run) {
  const seconds = [];
  while (seconds.length < times) seconds.push((await run()).seconds);
  return seconds.sort((a, b) => a - b)[times >> 1];
}
