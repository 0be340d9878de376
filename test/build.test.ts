import { mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { packageFile } from '#base/installation';
import { isInstalledAsLocked } from '../scripts/lockfile.js';
import { patchPackages } from '../scripts/patch-packages.js';
import { sourceFingerprint } from '../scripts/source-fingerprint.js';
import * as unbuilt from './support/unbuilt-installation.js';

let folder;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'build-'));
});
afterEach(() => rmSync(folder, { recursive: true }));

function write(path, text = '') {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), text);
}

describe('patches to packages', () => {
  async function bundle(...patches) {
    write('main.js', `import './a.js';`);
    write('a.js', `console.log('old');`);
    const { outputFiles } = await build({
      entryPoints: [join(folder, 'main.js')],
      bundle: true,
      write: false,
      logLevel: 'silent',
      plugins: [patchPackages(patches)],
    });
    return outputFiles[0].text;
  }

  test('every patch that names a file is applied to it', async () => {
    const code = await bundle(
      { files: /\/a\.js$/, prepend: 'first();' },
      { files: /\/a\.js$/, replace: 'old', with: 'new' },
    );
    expect(code).toMatch(/first\(\);\s+console\.log\("new"\)/);
  });

  test('the build fails when the text to replace is gone', async () => {
    await expect(bundle({ files: /\/a\.js$/, replace: 'gone', with: '' })).rejects.toThrow(
      'a.js no longer contains gone',
    );
  });

  test('the build fails when the file to patch is gone', async () => {
    await expect(bundle({ files: /\/gone\.js$/, prepend: 'first();' })).rejects.toThrow(
      'no bundled file matches',
    );
  });
});

describe('the check of node_modules against the lockfile', () => {
  const a = { 'node_modules/a': { version: '1.0.0' } };
  const b = { 'node_modules/b': { version: '1.0.0' } };

  test.each([
    ['passes when they agree', a, a, true],
    [
      'passes without an optional package',
      { ...a, 'node_modules/b': { version: '1.0.0', optional: true } },
      a,
      true,
    ],
    ['fails when nothing is installed', a, {}, false],
    ['fails when a package was added', { ...a, ...b }, a, false],
    ['fails when a package was removed', a, { ...a, ...b }, false],
    ['fails when a version changed', { 'node_modules/a': { version: '1.0.1' } }, a, false],
  ])('%s', (_, locked, installed, expected) => {
    write(
      'package-lock.json',
      JSON.stringify({ packages: { '': { version: '0.1.0' }, ...locked } }),
    );
    write(
      'node_modules/.package-lock.json',
      JSON.stringify({ packages: { ...installed, ...locked } }),
    );
    for (const [path, manifest] of Object.entries(installed))
      write(`${path}/package.json`, JSON.stringify(manifest));
    expect(isInstalledAsLocked(folder)).toBe(expected);
  });
});

describe('the fingerprint of the source', () => {
  const source = 'libs/a/b/src/c.ts';

  test.each([
    ['changes when a source is edited', () => write(source, 'edited'), true],
    ['changes when a source is deleted', () => rmSync(join(folder, source)), true],
    [
      'changes when a source is moved',
      () => renameSync(join(folder, source), join(folder, 'libs/c.ts')),
      true,
    ],
    ['changes with the lockfile', () => write('package-lock.json'), true],
    ['stays when a test is added', () => write('libs/a/b/src/c.test.ts'), false],
  ])('%s', (_, change, expected) => {
    for (const file of [source, 'apps/a/src/main.ts', 'scripts/a.js']) write(file);
    const before = sourceFingerprint(folder);
    change();
    expect(sourceFingerprint(folder) !== before).toBe(expected);
  });
});

test('a test that runs without a build cannot ask for built files', () => {
  expect(() => unbuilt.builtFile('libs/a/b/src/c.ts')).toThrow('needs the build');
  for (const path of ['dist/admin', 'bin', 'bin/deepdive', '.'])
    expect(() => unbuilt.packageFile(path)).toThrow('needs the build');
  expect(unbuilt.packageFile('examples')).toBe(packageFile('examples'));
});

test('each name that a benchmark imports from the build exists', async () => {
  const benchmarks = readdirSync(packageFile('bench')).map((name) => packageFile(`bench/${name}`));
  const { warnings } = await build({
    entryPoints: benchmarks,
    outdir: folder,
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    logLevel: 'silent',
  });
  expect(warnings).toEqual([]);
});
