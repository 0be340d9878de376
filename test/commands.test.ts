import { TestApp } from './support/app.js';

async function peopleApp() {
  const app = new TestApp({
    'app.ddlog': 'people(id int, name text, tags text[]).',
    'input/people.tsj': '1\t"Ada"\t["a","b c"]\n2\t"O\'Neil; --"\tnull\n10\t"Ada"\t[]\n',
  });
  await app.ok('run');
  return app;
}

test('compile reports every error, each with its line, a caret and a fix', async () => {
  const app = new TestApp({
    'app.ddlog': 'people(id int).\na(x) :- peple(x).\nb(y) :- people(x).',
  });
  const stderr = await app.fails('compile');
  expect(stderr).toMatch(/app.ddlog:2:9: error: .*\n.*peple\(x\)\.\n +\| {9}\^+\n +hint: .*people/);
  expect(stderr).toMatch(/app.ddlog:3:3: error: [^]*2 errors in app.ddlog\n$/);
});

test('a mistake in deepdive.conf is named, and so is a key that is ignored', async () => {
  const app = new TestApp({ 'deepdive.conf': 'deepdive.calibration.holdout_fraction: 25' });
  expect(await app.fails('compile')).toContain('holdout_fraction must be a number from 0 to 1');
  app.write({ 'deepdive.conf': 'deepdive {\n  sampler.sampler_args: "-l 1\n}' });
  expect(await app.fails('compile')).toContain('deepdive.conf:2:');
  app.write({ 'deepdive.conf': 'deepdive.calibration.holdout_fractoin: 0.1' });
  expect((await app.ok('compile')).stderr).toContain('did you mean `holdout_fraction`?');
});

test('query prints a table, another format, or its SQL', async () => {
  const app = await peopleApp();
  const query = 'name, @order_by("DESC") COUNT(1) ?- people(_, name, _).';
  expect((await app.ok('query', query)).stdout).toMatch(
    /^ name +\| COUNT\(1\)\n-+\+-+\n Ada +\| +2\n O'Neil; -- +\| +1\n\(2 rows\)\n$/,
  );
  expect((await app.ok('query', query, 'format=csv')).stdout).toBe("Ada,2\nO'Neil; --,1\n");
  expect((await app.ok('query', '-n', query)).stdout).toMatch(/^SELECT[^]*GROUP BY/);
  expect(await app.fails('query', '?- peeple(x).')).toMatch(/query:1:4: error/);
});

test('sql runs statements in turn, streams COPY, and stops at the first error', async () => {
  const app = await peopleApp();
  const script = `CREATE TEMP TABLE t AS SELECT $$a;b$$ AS s; /* ; /* ; */ */ -- ;
    INSERT INTO t VALUES (E'c\\';'); COPY t TO STDOUT`;
  expect((await app.ok('sql', script)).stdout).toBe("a;b\nc';\n");
  await app.ok('sql', { input: 'COPY people (id) FROM stdin;\n77\n\\.\nSELECT 1' });
  expect(await app.fails('sql', 'SELECT 1;\nSELECT nme FROM people; DELETE FROM people')).toMatch(
    /sql:2: column "nme" does not exist\n.*\n {9}\^\n +hint: .*people.name/,
  );
  expect(
    (await app.ok('sql', 'eval', 'SELECT count(*) FROM people;')).stdout.trim().split('\n').sort(),
  ).toEqual(['4']);
});

test('sql takes what psql took, and refuses text that it would mangle', async () => {
  const app = await peopleApp();
  expect((await app.ok('sql', '\\d people')).stdout).toMatch(/tags +\| text\[\]/);
  expect((await app.ok('sql', '\\copy (SELECT 7) TO STDOUT')).stdout).toBe('7\n');
  expect(await app.fails('sql', "\\copy people FROM 'a.csv'")).toContain('a command of psql');
  expect((await app.ok('sql', 'eval', '-- seven\nSELECT 7')).stdout).toBe('7\n');
  expect(await app.fails('sql', '--quiet')).toContain('unknown option');
  const script = "SELECT 1;\r\nSELECT 'Zoë';";
  const input = Buffer.from(`\ufeff${script}`, 'utf16le');
  expect((await app.ok('sql', { input })).stdout).toContain('Zoë');
  expect(await app.fails('sql', { input: Buffer.from(script, 'latin1') })).toContain(
    'stdin:2: this line is not UTF-8',
  );
});

test('unload refuses a file that is named twice', async () => {
  const app = await peopleApp();
  expect(await app.fails('unload', 'people', 'a.tsv', './a.tsv')).toContain('named twice');
});

test('sql eval prints one query in a format, and refuses other statements', async () => {
  const app = await peopleApp();
  const first = 'SELECT * FROM people WHERE id = 1';
  const printed = async (...words) => (await app.ok('sql', 'eval', first, ...words)).stdout;
  expect(await printed('format=tsj')).toBe('1\t"Ada"\t["a","b c"]\n');
  expect(await printed('format=tsv', 'header=1')).toBe('id\tname\ttags\n1\tAda\t{a,"b c"}\n');
  expect(await app.fails('sql', 'eval', 'DELETE FROM people')).toContain('expected one SELECT');
  expect(await app.fails('sql', 'eval', first, 'format=xml')).toContain('format=tsj|tsv|csv');
});

test('a load or reload with a bad row names it, and changes nothing', async () => {
  const app = await peopleApp();
  app.write({ 'good.csv': '3,Bo\n', 'bad.csv': '4,Cy\nfive,Di\n' });
  for (const command of ['load', 'reload']) {
    expect(await app.fails(command, 'people(id, name)', 'good.csv', 'bad.csv')).toMatch(
      /bad.csv:2.*five/,
    );
  }
  expect(await app.rows('SELECT id FROM people')).toEqual(['1', '10', '2']);
  const { stderr } = await app.ok('load', 'people(id, name)', 'bad.csv', '--skip-bad-rows');
  expect(app.read(/skipped 1 bad row: (.*)/.exec(stderr)[1])).toBe('five,Di\n');
  expect(await app.rows('SELECT name FROM people WHERE id = 4')).toEqual(['Cy']);
});

test('create makes each form of table, and a failure leaves the old one', async () => {
  const app = await peopleApp();
  await app.ok('create', 'table', 'ids', 'as', 'SELECT id FROM people');
  await app.ok('create', 'view', 'few', 'as', 'SELECT id FROM ids WHERE id < 2');
  await app.ok('create', 'table-if-not-exists', 'ids', 'x:text');
  await app.fails('create', 'table', 'ids', 'x:no_such_type');
  expect(await app.rows('few')).toEqual(['1']);
  await app.ok('create', 'table', 'twin', 'like', 'people');
  await app.ok('create', 'unlogged', 'table', 'keyed', 'k:int:PRIMARY KEY');
  expect(await app.fails('load', 'keyed', '-', '--format=tsv', { input: '1\n1\n' })).toMatch(
    /:2: duplicate key/,
  );
  await app.ok('create', 'table', 'people');
  expect(await app.rows('TABLE people UNION ALL TABLE twin')).toEqual([]);
  expect(await app.fails('create', 'table', 'peple')).toContain('did you mean `people`?');
});

test("env runs a command in the app's environment, and passes on its exit code", async () => {
  const app = await peopleApp();
  const script =
    'cd /; echo "$DEEPDIVE_APP"; deepdive sql eval "SELECT count(*) FROM people"; exit 7';
  expect(await app.start(['env', 'sh', '-c', script]).ended).toMatchObject({
    code: 7,
    stdout: `${app.folder}\n3\n`,
  });
});

test('outside an app, a command says how to get one', async () => {
  const nowhere = new TestApp();
  expect(await nowhere.fails('run')).toContain('deepdive new');
  expect((await nowhere.ok('--help')).stdout).toMatch(/Commands:\n +new /);
  expect(await nowhere.fails('rnu')).toContain('Did you mean run?');
});

test('new makes an app that runs as it is, and never overwrites one', async () => {
  const app = new TestApp();
  await app.ok('new', '.');
  expect(await app.fails('new', '.')).toContain('not empty');
  await app.ok('run');
  const verdict = `CASE WHEN probability > 0.7 THEN '+' WHEN probability < 0.3 THEN '-' ELSE '?' END`;
  expect(await app.rows(`SELECT left(content, 4), ${verdict} FROM verdicts`)).toEqual([
    'Frie\t+',
    'Rude\t-',
    'We c\t?',
  ]);
});

test('the default format serves a file whose name tells none, and an unknown one is not taken for TSV', async () => {
  const app = new TestApp({
    'app.ddlog': 'r(id text, body text).',
    'a.dat': 'a\tb\n',
    'texts/c.txt': 'd',
  });
  const byDefault = (format) => ({ env: { DEEPDIVE_LOAD_FORMAT_DEFAULT: format } });
  await app.ok('load', 'r', 'a.dat', byDefault('TSV'));
  expect(await app.fails('load', 'r', 'a.dat', byDefault('psv'))).toMatch(
    /psv is ignored[^]*cannot tell the format of a.dat/,
  );
  await app.ok('load', 'r', 'texts', byDefault('psv'));
  expect(await app.rows('SELECT body FROM r')).toEqual(['b', 'd']);
});

test('a bad row in an input file names the setting that lets a run go on', async () => {
  const app = new TestApp({ 'app.ddlog': 'r(n int).', 'input/r.tsv': '1\nx\n' });
  const [, setting] = /such as `(.*)`/.exec(await app.fails('run'));
  app.write({ 'deepdive.conf': setting });
  await app.ok('run');
  expect(await app.rows('r')).toEqual(['1']);
});
