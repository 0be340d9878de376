// test/fixtures holds a small app as each release stored it. Never edit or remake one.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { packageFile } from '#base/installation';
import { TestApp } from './support/app.js';

const RESULTS = 'SELECT round(probability::numeric, 6), content FROM verdicts';

describe.each(readdirSync(packageFile('test/fixtures')))('an app stored by %s', (release) => {
  const app = new TestApp();

  beforeAll(async () => {
    cpSync(packageFile(`test/fixtures/${release}`), app.folder, { recursive: true });
    await app.ok('sql', { input: gunzipSync(readFileSync(app.path('database.sql.gz'))) });
  });

  test('goes on from its rows, remembered results, kept weights, labels and snapshots', async () => {
    const stored = await app.rows(RESULTS);
    expect(stored.join()).toContain('Typed in by hand');
    await app.ok('model', 'weights', 'reuse', 'first');
    app.write({ 'input/reviews.csv': `${app.read('input/reviews.csv')}101,,Unheard-of.\n` });
    expect((await app.ok('run')).stderr).toMatch(/split_words +read 1 row, reused/);
    expect(await app.rows(RESULTS)).toEqual([...stored, '0.500000\tUnheard-of.'].sort());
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
