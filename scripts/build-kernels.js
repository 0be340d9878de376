// Compiles each libs/solvers/NAME/assembly/FILE.ts, which is AssemblyScript, to
// dist/libs/solvers/NAME/assembly/FILE.wasm. What those files import goes in folders below them.
//
// A module may use SIMD and atomics, and imports a shared memory as `env.memory`. Its constant
// tables take part of that memory's first page (64 KiB), so callers put their arrays after it.
// It must not allocate: its instances on several threads would hand out the same addresses.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const FLAGS = [
  ...['-O3', '--noAssert', '--runtime', 'stub', '--use', 'abort=', '--enable', 'simd,threads'],
  ...['--importMemory', '--sharedMemory', '--initialMemory', '1', '--maximumMemory', '65536'],
  // Warning 112 is about exported functions that take or return SIMD vectors. Ours are exported
  // only to other AssemblyScript files, and JavaScript never calls them.
  ...['--disableWarning', '112'],
];

function sourcesIn(folder, options) {
  return readdirSync(folder, options)
    .filter((file) => file.endsWith('.ts'))
    .sort();
}

function fingerprint(folder) {
  const hash = createHash('sha256').update(FLAGS.join(' '));
  hash.update(readFileSync('node_modules/assemblyscript/package.json'));
  for (const file of sourcesIn(folder, { recursive: true })) {
    hash.update(file).update(readFileSync(join(folder, file)));
  }
  return hash.digest('hex');
}

/** The compiler takes seconds to load, so a folder is compiled only when its text has changed. */
export async function buildKernels() {
  const folders = readdirSync('libs/solvers').map((lib) => join('libs/solvers', lib, 'assembly'));
  for (const folder of folders.filter((each) => existsSync(each))) {
    const output = join('dist', folder);
    const stamp = join(output, '.fingerprint');
    const current = fingerprint(folder);
    if (existsSync(stamp) && readFileSync(stamp, 'utf8') === current) continue;
    rmSync(output, { recursive: true, force: true });
    mkdirSync(output, { recursive: true });
    const { main: compile } = await import('assemblyscript/asc');
    for (const file of sourcesIn(folder)) {
      const binary = join(output, file.replace(/\.ts$/, '.wasm'));
      const { error } = await compile([join(folder, file), '--outFile', binary, ...FLAGS], {
        stderr: process.stderr,
      });
      if (error) process.exit(1);
    }
    writeFileSync(stamp, current);
  }
}
