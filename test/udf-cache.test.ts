import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '#base/random';
import { TestApp, until } from './support/app.js';
import { describeWithCommand } from './support/prerequisites.js';

const lines = (numbers) => numbers.map((n) => `${n}\n`).join('');
const upTo = (count) => Array.from({ length: count }, (_, n) => n);

// Each doubles a number, refuses those that end in 13, and notes in `calls` what it was given.
const UDFS = {
  shell: [
    'f.sh',
    `tee -a "$CALLS" | awk '/13$/ { print "unlucky" > "/dev/stderr"; exit 1 } { print 2 * $1 }'`,
  ],
  typescript: [
    'f.ts',
    `import { appendFileSync } from 'node:fs';
     import { extractor } from 'deepdive-ts/udf';
     export default extractor({ input: { n: 'int' }, output: { n: 'int' } }, function* ({ n }) {
       appendFileSync(process.env.CALLS, n + '\\n');
       if (n % 100 === 13) throw new Error('unlucky');
       yield { n: 2 * n };
     });`,
  ],
  python: [
    'f.py',
    `from deepdive import *
import os
@tsj_extractor
@returns(lambda n="int": [])
def extract(n="int"):
    with open(os.environ["CALLS"], "a") as calls: calls.write(f"{n}\\n")
    if n % 100 == 13: raise ValueError("unlucky")
    yield [2 * n]`,
  ],
};

class CountingApp extends TestApp {
  constructor([file, script], numbers, { annotation = '', command = `udf/${file}` } = {}) {
    super({
      'app.ddlog': `
        source(n int). result(n int).
        ${annotation}
        function f over (n int) returns (n int) implementation "${command}" handles tsj lines.
        result += f(n) :- source(n).
        total(SUM(n)) :- result(n).`,
      'input/source.tsv': lines(numbers),
      [`udf/${file}`]: script,
    });
    this.env = { CALLS: this.path('calls') };
  }

  /** The rows that the UDF has been given since this was last asked. */
  calls() {
    const given = this.read('calls').split('\n').slice(0, -1).map(Number);
    this.write({ calls: '' });
    return given.sort((a, b) => a - b);
  }

  /** Runs on these source rows, checks the result, and returns the calls. */
  async runOn(numbers, ...args) {
    this.write({ 'input/source.tsv': lines(numbers) });
    await this.ok(...(args.length > 0 ? args : ['run']));
    expect(await this.rows('result')).toEqual(numbers.map((n) => `${2 * n}`).sort());
    return this.calls();
  }
}

async function expectRowByRow(udf) {
  const app = new CountingApp(udf, []);
  expect(await app.runOn([1, 2, 2, 3, 4])).toEqual([1, 2, 2, 3, 4]);
  expect(await app.runOn([2, 3, 4, 4, 5])).toEqual([4, 5]);
  expect(await app.runOn([1, 2, 2, 3, 4])).toEqual([]);
}

test('a TypeScript UDF is given each new row, and nothing when rows go or come back', () =>
  expectRowByRow(UDFS.typescript));

describeWithCommand('python3')('a Python UDF', () => {
  test('is given each new row, and nothing when rows go or come back', () =>
    expectRowByRow(UDFS.python));
});

test('any other UDF is given each new row, and the rest of the batch of a removed one', async () => {
  const app = new CountingApp(UDFS.shell, []);
  expect(await app.runOn(upTo(8))).toEqual(upTo(8));
  expect(await app.runOn(upTo(11))).toEqual([8, 9, 10]);
  expect(await app.runOn(upTo(11).slice(1))).toEqual([1, 2, 3]);
  expect(await app.runOn(upTo(11))).toEqual([]);
  app.edit('app.ddlog', 'source(n int).', '# The numbers.\nsource(n int).');
  expect(await app.tasksDone('run')).toEqual([]);
  expect(await app.runOn(upTo(11), 'redo', 'f')).toEqual(upTo(11));
});

test("a kit's marks are not trusted where another program changes the rows on their way", async () => {
  const app = new CountingApp(UDFS.typescript, [], { command: 'tac | udf/f.ts' });
  await app.runOn(upTo(8));
  expect(await app.runOn(upTo(8).slice(1))).toEqual([1, 2, 3]);
});

test('a changed UDF with the same output reruns nothing after it, and going back costs no call', async () => {
  const app = new CountingApp(UDFS.shell, []);
  await app.runOn(upTo(4));
  app.edit('udf/f.sh', '2 * $1', '$1 + $1');
  expect((await app.ok('plan')).stdout).toMatch(/^run +udf\/f +udf\/f.sh changed/);
  expect(await app.tasksDone('run')).toEqual(['udf/f']);
  expect(app.calls()).toEqual(upTo(4));
  app.edit('udf/f.sh', '$1 + $1', '2 * $1');
  expect(await app.runOn(upTo(5))).toEqual([4]);
});

test("editing a call's rule, or adding a second call, passes only rows that are new to the UDF", async () => {
  const app = new CountingApp(UDFS.typescript, []);
  await app.runOn(upTo(4));
  app.edit('app.ddlog', 'result += ', 'result += f(n + 5) :- source(n), [n = 3].\nresult += ');
  await app.ok('run');
  app.edit('app.ddlog', ':- source(n).', ':- source(n), [n > 0].');
  await app.ok('run');
  expect(await app.rows('total')).toEqual(['28']);
  expect(app.calls()).toEqual([8]);
});

test('gc forgets what is not in use, and keeps the rest', async () => {
  const app = new CountingApp(UDFS.typescript, []);
  await app.runOn([1, 2, 3]);
  await app.runOn([2, 3]);
  expect((await app.ok('gc', '--keep-days', '1')).stderr).toContain('0 input rows');
  expect((await app.ok('gc')).stderr).toContain('1 input row, 1 result');
  expect(await app.runOn([1, 2, 3])).toEqual([1]);
});

test.each(['@all_rows', '@volatile'])(
  '%s passes every row again when one changes',
  async (annotation) => {
    const app = new CountingApp(UDFS.shell, [], { annotation });
    await app.runOn([1, 2]);
    expect(await app.runOn([1, 2, 3])).toEqual([1, 2, 3]);
    expect(await app.runOn([1, 2])).toEqual(annotation === '@volatile' ? [1, 2] : []);
  },
);

test.each(['shell', 'typescript'])(
  'a bad row of a %s UDF is named, and costs no other row',
  async (kind) => {
    const app = new CountingApp(UDFS[kind], upTo(20));
    expect(await app.fails('run')).toMatch(/input row: 13\n[^]*unlucky[^]*@skip_bad_rows\(1\)/);
    app.calls();
    expect(await app.runOn(upTo(20).filter((n) => n !== 13))).toEqual([]);
  },
);

test('an allowance sets bad rows aside until the UDF changes, and fails the task past its limit', async () => {
  const app = new CountingApp(UDFS.shell, [1, 13, 2, 113], { annotation: '@skip_bad_rows(2)' });
  expect((await app.ok('run')).stderr).toContain('set 2 bad rows aside');
  expect(await app.rows('result')).toEqual(['2', '4']);
  const listed = (await app.ok('errors', '--json')).stdout.trim().split('\n').map(JSON.parse);
  expect(listed).toMatchObject(
    [13, 113].map((n) => ({ row: { n }, error: expect.stringContaining('unlucky') })),
  );

  app.calls();
  await app.ok('sql', 'INSERT INTO source VALUES (213)');
  expect(await app.fails('run')).toContain('failed on 3 rows');
  expect(app.calls()).toEqual([213]);
  const countListed = async () => (await app.ok('errors', '--json')).stdout.split('\n').length - 1;
  expect(await countListed()).toBe(3);
  await app.ok('sql', 'DELETE FROM source WHERE n = 213');
  expect(await countListed()).toBe(2);
  await app.ok('sql', 'INSERT INTO source VALUES (213)');
  app.edit('udf/f.sh', '/13$/', '/never/');
  await app.ok('run');
  expect(await app.rows('result')).toHaveLength(5);
  expect((await app.ok('errors')).stdout).toBe('');
});

test('a UDF that fails on everything is reported without narrowing, whatever its allowance', async () => {
  const udf = ['f.sh', 'echo 0 >>"$CALLS"; exit 1'];
  const app = new CountingApp(udf, upTo(5000), { annotation: '@skip_bad_rows(5000)' });
  expect(await app.fails('run')).toContain('failed on each of the');
  expect(app.calls().length).toBeLessThan(10);
});

test('a silent UDF gets a warning, and then its timeout', async () => {
  const app = new CountingApp(['f.sh', 'sleep 600'], [7], { annotation: '@timeout(2)' });
  expect(await app.fails('run')).toMatch(
    /warning: silent for 1 s[^]*was silent for 2 s[^]*input row: 7/,
  );
});

test('rows that another client commits during a run are taken in by the next one', async () => {
  const script = `touch began; while [ ! -e g""o ]; do sleep 0.02; done; ${UDFS.shell[1]}`;
  const app = new CountingApp(['f.sh', script.replace('began', 'beg""an')], [1]);
  await app.ok('do', 'source');
  const slow = app.start([
    'sql',
    `BEGIN; INSERT INTO source VALUES (2); SELECT pg_advisory_xact_lock(1);
    DO $$ BEGIN WHILE NOT EXISTS (SELECT FROM source WHERE n = 3) LOOP PERFORM pg_sleep(0.05); END LOOP; END $$; COMMIT`,
  ]);
  const locks = `SELECT FROM pg_locks JOIN pg_database ON oid = database WHERE objid = 1 AND datname = current_database()`;
  await until(async () => (await app.rows(locks)).length > 0);
  const run = app.start(['run']);
  await until(() => run.output.stderr.includes('start  udf/f') && app.has('began'));
  await app.ok('sql', 'INSERT INTO source VALUES (3)');
  expect((await slow.ended).code).toBe(0);
  app.write({ go: '' });
  expect((await run.ended).code).toBe(0);
  expect(app.calls()).toEqual([1]);
  expect((await app.ok('plan')).stdout).toContain('+2 rows in source');
  expect((await app.ok('run')).stderr).toMatch(/Ran 3 tasks .*: 5 rows computed, 2 rows reused/);
  expect(app.calls()).toEqual([2, 3]);
  expect(await app.rows('total')).toEqual(['12']);
});

test('--refresh runs an input script again, and passes on only what is new', async () => {
  const app = new CountingApp(UDFS.shell, []);
  app.remove('input/source.tsv');
  app.write({ 'input/source.tsv.sh': 'seq "$LAST"' });
  await app.ok('run', { env: { LAST: '3' } });
  app.calls();
  expect(await app.tasksDone('run', { env: { LAST: '5' } })).toEqual([]);
  await app.ok('run', '--refresh', { env: { LAST: '5' } });
  expect(app.calls()).toEqual([4, 5]);
});

test('runs that are killed at random moments end as an undisturbed one does', async () => {
  const model = `
    even?(n int).
    even(n) = if n % 3 = 0 then n % 4 = 0 else NULL end :- result(n).
    @weight(n % 8) even(n) :- result(n).
    @weight("next") even(n) => even(m) :- result(n), result(m), [m = n + 2, n % 10 != 0].`;
  const [calm, killed] = [0, 1].map(() => {
    const app = new CountingApp(['f.sh', "sleep 0.2; awk '{ print 2 * $1 }'"], []);
    app.write({ 'app.ddlog': app.read('app.ddlog') + model });
    return app;
  });
  const random = new Random(7);
  let kills = 0;
  for (const numbers of [upTo(200), upTo(230).slice(20)]) {
    for (const app of [calm, killed]) app.write({ 'input/source.tsv': lines(numbers) });
    await calm.ok('run');
    for (let over = false; !over;) {
      const { child, output, ended } = killed.start(['run']);
      // Each attempt gets one task further at least.
      await Promise.race([ended, until(() => over || /^done/m.test(output.stderr))]);
      await sleep(random.below(250));
      child.kill('SIGKILL');
      over = (await ended).code !== null || (await killed.start(['done']).ended).code === 0;
      kills++;
    }
    await killed.ok('run');
    for (const table of [
      'result',
      'total',
      'even_inference',
      'dd_inference_result_weights_mapping',
    ]) {
      expect(await killed.rows(table)).toEqual(await calm.rows(table));
    }
  }
  expect(kills).toBeGreaterThan(3);
}, 600_000);
