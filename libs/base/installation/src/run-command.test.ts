import { spawnSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packageFile } from './index.js';

let folder;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'run-command-'));
  mkdirSync(join(folder, 'chunks'));
  writeChunk(
    'main.js',
    `importModule('node:path').then(({ sep }) => console.log(sep + require('./a.js')))`,
  );
  writeChunk('a.js', `module.exports = 'one'`);
});
afterEach(() => rmSync(folder, { recursive: true }));

function writeChunk(name, body) {
  writeFileSync(
    join(folder, 'chunks', name),
    `(function (module, require, importModule) {${body}})`,
  );
}

function printed({ home = 'home', flags = [] } = {}) {
  const loader = packageFile('dist/libs/base/installation/src/run-command.cjs');
  const code = 'require(process.argv[1]).runCommand(process.argv[2])';
  const { stdout, stderr, status } = spawnSync(
    process.execPath,
    [...flags, '-e', code, loader, join(folder, 'chunks')],
    { env: { ...process.env, DEEPDIVE_HOME: join(folder, home) }, encoding: 'utf8' },
  );
  expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
  return stdout.trim();
}

function cacheFiles() {
  const cache = join(folder, 'home/cache', readdirSync(join(folder, 'home/cache'))[0]);
  return readdirSync(cache).map((name) => join(cache, name));
}

test('compiled code is written once, and again when V8 refuses it', () => {
  const identities = () =>
    cacheFiles().map((file) => statSync(file, { bigint: true }).mtimeNs.toString());
  printed();
  const first = identities();
  expect(printed()).toBe('/one');
  expect(identities()).toEqual(first);
  expect(printed({ flags: ['--no-opt'] })).toBe('/one');
  expect(identities()).not.toEqual(first);
});

test('a chunk that changed but kept its length is compiled afresh', () => {
  printed();
  writeChunk('a.js', `module.exports = 'two'`);
  expect(printed()).toBe('/two');
});

test('the code of a chunk that is gone is dropped', () => {
  printed();
  rmSync(join(folder, 'chunks/a.js'));
  writeChunk('main.js', '');
  printed();
  expect(cacheFiles()).toHaveLength(1);
});

test('a cache that is damaged, or cannot be written, does no harm', () => {
  printed();
  for (const file of cacheFiles()) writeFileSync(file, readFileSync(file).fill(0xff, 60));
  expect([printed(), printed({ home: 'chunks/a.js' })]).toEqual(['/one', '/one']);
});
