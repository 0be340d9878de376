import { TestApp } from './support/app.js';

async function templateApp() {
  const app = new TestApp();
  await app.ok('new', '.');
  await app.ok('do', 'verdicts');
  return app;
}

test('status, relation, udf test and completion describe an app', async () => {
  const app = await templateApp();
  const printed = async (...args) => (await app.ok(...args)).stdout;
  app.edit('udf/split-words.ts', '{4,}', '{8,}');
  expect(await printed('status')).toMatch(
    /reviews +\| +19 \| up to date\n words +\| +76 \| stale: udf\/split-words.ts changed/,
  );
  expect(await printed('relation', 'variables')).toBe('happy\n');
  expect(await printed('relation', 'column-types', 'Words')).toBe('review_id:int\nword:text\n');
  expect(await printed('udf', 'test', 'split_words', '-n', '1')).toMatch(
    /^in: 1 row of \(id, content\)\n1\t"Fresh.*\nout: 1 row .*\n1\t"friendly"\n$/,
  );
  expect(await printed('completion', 'words', '--', 'mark', 'todo', 'ver')).toBe('verdicts\n');
  expect(await printed('completion', 'words', '--', 'model', 'weights', 'r')).toBe('reuse\n');
  expect(await printed('whereis', 'app.ddlog')).toBe(`${app.path('app.ddlog')}\n`);
  app.edit('app.ddlog', 'stars >= 4', 'stars * 2 + 1 >= 9');
  expect((await app.ok('check')).stderr).toMatch(/app.ddlog:17:\d+: warning[^]*1 warning/);
});

test('kept weights are reused without learning, until weights init', async () => {
  const app = await templateApp();
  const before = await app.rows('verdicts');
  await app.ok('model', 'weights', 'keep', 'first');
  await app.ok('model', 'weights', 'reuse');
  await app.ok('sql', 'UPDATE reviews SET stars = 6 - stars');
  await app.ok('do', 'verdicts');
  expect(await app.rows('verdicts')).toEqual(before);
  await app.ok('model', 'weights', 'init');
  await app.ok('do', 'verdicts');
  expect(await app.rows('SELECT left(content, 4) FROM verdicts WHERE probability > 0.7')).toEqual([
    'Rude',
  ]);
  await app.ok('model', 'weights', 'drop', 'first');
  expect(await app.fails('model', 'weights', 'reuse')).toContain('no weights are kept');
});

test('unload shares rows among sinks, from which load gets them all back', async () => {
  const app = new TestApp({ 'app.ddlog': 'a(n int, s text). b(n int, s text).' });
  await app.ok(
    'create',
    'table',
    'a',
    'as',
    "SELECT n, '=' || md5(n::text) AS s FROM generate_series(1, 20000) AS n",
  );
  const sinks = ['1.tsj.bz2', '2.csv.gz', '3.jsonl'];
  await app.ok('unload', 'a', ...sinks);
  expect((await app.ok('load', 'b', ...sinks)).stderr).not.toContain('Loaded 0 rows');
  expect(
    await app.rows('(TABLE a EXCEPT ALL TABLE b) UNION ALL (TABLE b EXCEPT ALL TABLE a)'),
  ).toEqual([]);
  expect(
    (await app.ok('unload', 'a(s)', '-', '--format=csv', '--spreadsheet-safe')).stdout,
  ).toMatch(/^"?'=/);
});

test("deepdive.conf's extractors run in order, and a rerun replaces their rows", async () => {
  const app = new TestApp({
    'schema.sql': 'CREATE TABLE seeds (n int); CREATE TABLE doubled (n int);',
    'udf/double.sh': 'while read n; do echo $((2 * n)); done',
    'deepdive.conf': `deepdive {
      extraction.extractors {
        seed { style: sql_extractor, sql: "INSERT INTO seeds VALUES (1), (2)" }
        double {
          style: tsv_extractor, input: "SELECT n FROM seeds", udf: "udf/double.sh"
          output_relation: doubled, dependencies: [seed]
        }
        broken { style: cmd_extractor, cmd: "false" }
      }
      pipeline { run: good, pipelines.good: [double] }
    }`,
  });
  expect(await app.tasksDone('run')).toEqual(['init/app', 'process/double', 'process/seed']);
  app.edit('deepdive.conf', '(2)', '(5)');
  await app.ok('run');
  expect(await app.rows('doubled')).toEqual(['10', '2']);
  expect(await app.fails('do', 'broken')).toContain('FAILED process/broken');
  await app.ok('redo', 'init/app');
  expect(await app.rows('seeds')).toEqual([]);
});
