import { spawn, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { builtFile } from '#base/installation';
import { runUdf } from './index.js';
import { appWith, chunksOf, contextOf, textOf, udfOf } from './testing/app.js';

// Each descendant notes its id. `set -m` gives a job a process group of its own.
const FAMILY = `
echo "$DEEPDIVE_UDF_POSITIONS" >scratch
(trap 'echo >tidied; exit' TERM; sleep 100 & wait) & echo $! >>ids
trap '' TERM
sleep 100 & echo $! >>ids
(sleep 100 & echo $! >>ids)
${process.platform === 'linux' ? '(set -m; sleep 100 & echo $! >>ids); setsid sleep 100 & echo $! >>ids' : ''}
echo $$ >>ids
echo '"ready"'
sleep 100`;

function living(folder) {
  const ids = readFileSync(join(folder, 'ids'), 'utf8').trim().split('\n');
  const { stdout, error } = spawnSync('ps', ['-o', 'stat=,pid=', '-p', ids.join(',')]);
  if (error) throw error;
  return String(stdout).match(/^ *[^Z\s].*/gm) ?? [];
}

async function expectAllEnded(folder) {
  for (let tries = 0; tries < 100 && living(folder).length > 0; tries++) await sleep(100);
  expect(living(folder)).toEqual([]);
  expect(existsSync(join(folder, 'tidied'))).toBe(true);
  expect(existsSync(readFileSync(join(folder, 'scratch'), 'utf8').trim())).toBe(false);
}

async function startFamily(overrides) {
  const folder = appWith({ 'family.sh': FAMILY });
  const rows = runUdf(udfOf('family.sh'), chunksOf(), contextOf(folder, overrides));
  const output = rows[Symbol.asyncIterator]();
  await output.next();
  expect(living(folder).length).toBeGreaterThanOrEqual(4);
  return { folder, output };
}

test('an abort ends every descendant, though nobody is reading, and throws its reason', async () => {
  const controller = new AbortController();
  const { folder, output } = await startFamily({ signal: controller.signal });
  const reason = new Error('interrupted');
  controller.abort(reason);
  await expectAllEnded(folder);
  await expect(output.next()).rejects.toBe(reason);
});

test('a consumer that leaves while it waits for a row ends every descendant', async () => {
  const { folder, output } = await startFamily();
  const waiting = output.next();
  await output.return();
  expect((await waiting).done).toBe(true);
  await expectAllEnded(folder);
});

test('kill -9 of the runner ends every descendant', async () => {
  const folder = appWith({ 'family.sh': FAMILY });
  const program = `
    const { runUdf } = await import(${JSON.stringify(builtFile('libs/functions/udf/src/index.ts'))});
    const context = { folder: '.', env: {}, signal: new AbortController().signal, onStderr() {} };
    for await (const _ of runUdf(${JSON.stringify(udfOf('family.sh'))}, [], context)) console.log();`;
  const runner = spawn(process.execPath, ['--input-type=module', '-e', program], { cwd: folder });
  await new Promise((ready) => runner.stdout.once('data', ready));
  expect(living(folder).length).toBeGreaterThanOrEqual(4);
  runner.kill('SIGKILL');
  await expectAllEnded(folder);
});

test('a grandchild that keeps the pipe open is ended, with a warning, and the rows stand', async () => {
  const context = contextOf(appWith());
  const udf = udfOf('sleep 1000 & echo $! >ids; cat');
  expect(await textOf(runUdf(udf, chunksOf('ann\n'), context))).toBe('ann\n');
  expect(context.stderr).toEqual([expect.stringContaining('background process')]);
  expect(living(context.folder)).toEqual([]);
});

test('nothing starts once the signal has fired', async () => {
  const context = contextOf(appWith(), { signal: AbortSignal.abort(new Error('too late')) });
  await expect(textOf(runUdf(udfOf('>ran'), chunksOf(), context))).rejects.toThrow('too late');
  expect(existsSync(join(context.folder, 'ran'))).toBe(false);
});
