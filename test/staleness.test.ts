import { rmSync, utimesSync } from 'node:fs';
import { withConnection } from '#base/database';
import { databaseUrl } from '#store/project';
import { TestApp, until } from './support/app.js';

const PROGRAM = `
words(id int, word text).
colours(name text).
loud(id int, word text).
function shout over rows like words returns rows like loud
  implementation "udf/shout.sh" handles tsv lines.
loud += shout(id, word) :- words(id, word).
late(word) :- loud(id, word), id > 1.
painted(name) :- colours(name).
`;

async function finishedApp() {
  const app = new TestApp({
    'app.ddlog': PROGRAM,
    'input/words.tsv': '1\ta\n2\tb\n3\tc\n',
    'input/colours.csv': 'red\n',
    'udf/shout.sh': 'tr a-z A-Z\n',
  });
  expect(await app.tasksDone('run')).toHaveLength(6);
  return app;
}

test('a second run does nothing, nor one after a comment, a reordering or a touch', async () => {
  const app = await finishedApp();
  expect(await app.rows('late')).toEqual(['B', 'C']);
  expect((await app.ok('run')).stderr).toBe('Nothing to do: everything is up to date.\n');
  app.edit('app.ddlog', 'painted(name) :- colours(name).', '');
  app.edit('app.ddlog', 'words(id int', '# first\npainted(x):-colours(x).\nwords(id int');
  utimesSync(app.path('input/words.tsv'), 1, 1);
  expect(await app.tasksDone('run')).toEqual([]);
  await app.ok('done');
});

test('editing a rule, a UDF or an input file reruns only what depends on it', async () => {
  const app = await finishedApp();
  app.edit('app.ddlog', 'id > 1', 'id > 2');
  expect((await app.start(['done', 'late']).ended).code).toBe(1);
  await app.ok('done', 'loud');
  expect(await app.tasksDone('run')).toEqual(['data/late']);

  app.write({ 'udf/shout.sh': 'tr a-c X-Z\n' });
  expect((await app.ok('plan')).stdout).toMatch(
    /^run +udf\/shout +udf\/shout.sh changed\nmaybe +data\/loud +after udf\/shout\nmaybe +data\/late/,
  );
  expect(await app.tasksDone('run')).toEqual(['data/late', 'data/loud', 'udf/shout']);
  expect(await app.rows('late')).toEqual(['Z']);

  app.write({ 'input/colours.csv': 'red\nblue\n' });
  expect(await app.tasksDone('run')).toEqual(['data/colours', 'data/painted']);
  expect(await app.rows('painted')).toEqual(['blue', 'red']);
});

test('a task that reruns to the same rows leaves what follows it fresh', async () => {
  const app = await finishedApp();
  app.write({ 'udf/shout.sh': 'tr a-y A-Y\n', 'input/colours.csv': '"red"\n' });
  expect(await app.tasksDone('run')).toEqual(['data/colours', 'udf/shout']);
  expect(await app.tasksDone('redo', 'loud')).toEqual(['data/loud', 'udf/shout']);
  expect(await app.rows('loud')).toEqual(['1\tA', '2\tB', '3\tC']);
});

test('do runs a target and what it needs, under any of its names', async () => {
  const app = await finishedApp();
  app.write({ 'input/words.tsv': '9\tz\n', 'input/colours.csv': 'green\n' });
  expect(await app.tasksDone('do', 'process/init/relation/words')).toEqual(['data/words']);
  expect(await app.tasksDone('do', 'data/loud')).toEqual(['data/loud', 'udf/shout']);
  expect(await app.fails('do', 'paintd')).toContain('did you mean `painted`?');
});

test('rows loaded or inserted by hand are noticed, and outlive the input file', async () => {
  const app = await finishedApp();
  await app.ok('load', 'colours', '-', '--format', 'tsv', { input: 'red\npink\ngrey\n' });
  await app.ok('sql', "UPDATE colours SET name = 'black' WHERE name = 'grey'");
  expect(await app.tasksDone('run')).toEqual(['data/painted']);
  app.write({ 'input/colours.csv': 'blue\n' });
  await app.ok('run');
  expect(await app.rows('painted')).toEqual(['black', 'blue', 'pink', 'red']);
  rmSync(app.path('input/colours.csv'));
  await app.ok('run');
  expect(await app.rows('painted')).toEqual(['black', 'pink', 'red']);

  app.edit('app.ddlog', 'colours(name text)', 'colours(name varchar(20))');
  expect(await app.fails('run')).toContain('colours holds rows loaded by hand');
  expect(await app.rows('colours')).toHaveLength(3);
});

test('a computed relation that was emptied or dropped comes back', async () => {
  const app = await finishedApp();
  await app.ok('sql', 'TRUNCATE loud; DROP TABLE painted');
  expect(await app.tasksDone('run')).toEqual(['data/loud', 'data/painted']);
  expect(await app.rows('loud')).toHaveLength(3);
});

test("loading a relation's own input file by hand does not double it", async () => {
  const app = new TestApp({ 'app.ddlog': 'r(n int).', 'input/r.tsv': '1\n' });
  await app.ok('create', 'table', 'r');
  await app.ok('load', 'r');
  await app.ok('run');
  expect(await app.rows('r')).toEqual(['1']);
});

test('a pinned relation stands, and what only it needs does not run', async () => {
  const app = await finishedApp();
  app.write({ 'mine.tsv': '7\tMINE\n', 'input/words.tsv': 'not a row\n' });
  await app.ok('reload', 'loud', 'mine.tsv');
  expect((await app.ok('plan')).stdout).toMatch(/^pinned data\/loud/);
  expect(await app.tasksDone('run')).toEqual(['data/late']);
  expect(await app.rows('late')).toEqual(['MINE']);

  app.write({ 'input/words.tsv': '5\te\n' });
  const { stderr } = await app.ok('mark', 'todo', 'loud');
  await app.ok('run');
  expect(await app.rows('late')).toEqual(['E']);
  expect(await app.rows(`TABLE ${/a copy is in (.*)/.exec(stderr)[1]}`)).toEqual(['7\tMINE']);
});

test('db init sets our tables aside, leaves others alone, and db restore undoes it', async () => {
  const app = await finishedApp();
  await app.ok('sql', "CREATE TABLE notes AS SELECT 'mine'; INSERT INTO colours VALUES ('hand')");
  await app.ok('db', 'init');
  expect(await app.fails('sql', 'TABLE colours')).toContain('does not exist');
  expect(await app.rows('notes')).toEqual(['mine']);
  expect(await app.tasksDone('run')).toHaveLength(6);
  await app.ok('db', 'restore');
  expect(await app.tasksDone('run')).toEqual(['data/painted']);
  expect(await app.rows('painted')).toEqual(['hand', 'red']);
  expect((await app.ok('db', 'restore', '--list')).stdout).toMatch(/^2\t\S+\tcolours late/);
  await app.ok('db', 'discard', '2');
  expect(await app.fails('db', 'restore')).toContain('nothing was set aside');
});

test('a table that we did not create is read as a source, and never overwritten', async () => {
  const app = new TestApp({ 'app.ddlog': 'theirs(n int). copy(n int). copy(n) :- theirs(n).' });
  await app.ok('sql', 'CREATE TABLE theirs AS SELECT 1 AS n; CREATE TABLE copy AS SELECT 9 AS n');
  expect(await app.fails('run')).toContain('deepdive did not create the table copy');
  await app.ok('sql', 'ALTER TABLE copy RENAME TO kept');
  await app.ok('run');
  await app.ok('sql', 'INSERT INTO theirs VALUES (2)');
  expect(await app.tasksDone('run')).toEqual(['data/copy']);
  expect(await app.rows('copy')).toEqual(['1', '2']);
});

test("a bulk loader's rows are noticed, and a run waits for a TRUNCATE that is under way", async () => {
  const app = await finishedApp();
  await withConnection(await databaseUrl(app.folder), async (db) => {
    await db.query(`SET session_replication_role = replica; INSERT INTO colours VALUES ('blue')`);
    await db.query(`BEGIN; TRUNCATE colours; INSERT INTO colours VALUES ('red'), ('blue')`);
    const run = app.start(['do', 'painted']);
    const waiting = `SELECT FROM pg_locks WHERE relation = 'colours'::regclass AND NOT granted`;
    await until(async () => run.output.code !== undefined || (await db.query(waiting)).rowCount);
    await db.query('COMMIT');
    expect((await run.ended).code).toBe(0);
  });
  expect(await app.rows('painted')).toEqual(['blue', 'red']);
});

test('an SQL input may prepare and drop statements of its own', async () => {
  const add = (table) =>
    `PREPARE add AS INSERT INTO ${table} VALUES ($1); EXECUTE add(1); DEALLOCATE ALL;`;
  const app = new TestApp({
    'app.ddlog': 'a(n int). b(n int). c(n) :- a(n), b(n).',
    'input/a.sql': add('a'),
    'input/b.sql': add('b'),
  });
  await app.ok('run');
  expect(await app.rows('c')).toEqual(['1']);
});
