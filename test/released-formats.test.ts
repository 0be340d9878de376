// test/fixtures holds small apps as each release stored them. Never edit or remake one.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { packageFile } from '#base/installation';
import { TestApp } from './support/app.js';

const RESULTS = 'SELECT round(probability::numeric, 6), content FROM verdicts';

function storedApp(fixture) {
  const app = new TestApp();
  beforeAll(async () => {
    cpSync(packageFile(`test/fixtures/${fixture}`), app.folder, { recursive: true });
    await app.ok('sql', { input: gunzipSync(readFileSync(app.path('database.sql.gz'))) });
  });
  return app;
}

const RELEASES = readdirSync(packageFile('test/fixtures')).filter((name) =>
  /^release-[\d.]+$/.test(name),
);

describe.each(RELEASES)('an app stored by %s', (release) => {
  const app = storedApp(release);

  test('goes on from its rows, cached results, kept weights, labels and snapshots', async () => {
    const stored = await app.rows(RESULTS);
    expect(stored.join()).toContain('Typed in by hand');
    await app.ok('model', 'weights', 'reuse', 'first');
    app.write({ 'input/reviews.csv': `${app.read('input/reviews.csv')}101,,Unheard-of.\n` });
    expect((await app.ok('run')).stderr).toMatch(/split_words +read 1 row, reused/);
    // That review was judged correct, and the verdict outranks the probability that was stored.
    const judged = stored.map((row) => row.replace(/.*(?=\tTyped in by hand)/, '1.000000'));
    expect(await app.rows(RESULTS)).toEqual([...judged, '0.500000\tUnheard-of.'].sort());
    expect((await app.ok('labels', 'export', 'happy', '--format', 'csv')).stdout).toContain(
      'plainly happy',
    );
    expect((await app.ok('report', 'show', '--snapshot', '1')).stdout).toContain('verdicts');
    expect(await app.rows('SELECT status FROM dd_catalog.runs')).toEqual(
      Array(3).fill('succeeded'),
    );
  });

  test('is refused once a newer release has written to it', async () => {
    const refused = async (...args) =>
      expect(await app.fails(...args)).toContain('a newer deepdive');
    app.write({ 'snapshot/model/weights/first/dd_weights.metadata': 'version=99\n' });
    await refused('model', 'weights', 'reuse', 'first');
    await app.ok(
      'sql',
      `UPDATE dd_labelling.format SET version = 99; UPDATE dd_reports.format SET version = 99;
      INSERT INTO dd_catalog.migrations (timestamp, name) SELECT 9999999999999, 'Later' FROM generate_series(1, 99)`,
    );
    await refused('labels', 'list');
    await refused('report', 'list');
    await refused('redo', 'verdicts');
    await app.ok('sql', 'UPDATE dd_state.format SET version = 99');
    await refused('plan');
  });
});

// Release 0.1 ran it, set it aside with `db init`, and ran it again. Then it ran it with a fourth
// number, and with `double` edited to multiply by 3.
describe('an app with every kind of task that release 0.1 had', () => {
  const app = storedApp('release-0.1-every-task');
  app.env.CALLS = app.path('calls');
  const plan = async () => (await app.ok('plan', 'report-snapshot', 'map', 'note')).stdout;

  test('is up to date', async () => {
    expect(await app.tasksDone('run')).toEqual([]);
    expect(await plan()).toBe('');
  });

  test('has no fingerprint that is keyed by words, in use or set aside', async () => {
    const keys = await app.rows(`
      SELECT DISTINCT split_part(jsonb_object_keys(fingerprint), ':', 1)
      FROM (SELECT fingerprint FROM dd_state.tasks
            UNION ALL SELECT fingerprint FROM dd_work.memories
            UNION ALL SELECT fingerprint FROM dd_aside_1.memories
            UNION ALL SELECT jsonb_array_elements(tasks)->'fingerprint' FROM dd_state.asides) AS stored`);
    expect(keys.join(' ')).toBe(
      'columns declaration file holdout model output rows rule rules sampler_args settings skip_bad_rows variables',
    );
  });

  test('undoes the edits that it saw from its caches, and calls no UDF', async () => {
    app.edit('udf/double.sh', '3 *', '2 *');
    app.edit('input/numbers.tsv', '4\n', '');
    expect(await plan()).toMatch(/udf\/double\/\w+ +udf\/double.sh changed/);
    await app.ok('run');
    expect(await app.rows('doubled')).toEqual(['2', '20', '4', '6']);
    expect(await app.rows('total')).toEqual(['6']);
    expect(app.read('calls')).toBe('');
  });

  test('restores what it set aside, which is up to date too', async () => {
    await app.ok('db', 'restore', '1');
    expect(await app.tasksDone('run')).toEqual([]);
    expect(app.read('calls')).toBe('');
  });

  test('calls a UDF for a new row', async () => {
    app.write({ 'input/numbers.tsv': '1\n2\n3\n7\n' });
    expect((await app.ok('run')).stderr).toMatch(
      /udf\/double\/\w+ +read 1 row, reused the results of 3/,
    );
    expect(app.read('calls').split('\n').sort()).toEqual(['', 'add-up', 'double']);
  });
});
