import { withConnection } from '#base/database';
import { indexAhead } from '#store/incremental';
import { databaseUrl, planApp } from '#store/project';
import { TestApp } from './support/app.js';

const WORDS = 12;

const documents = (from, to) =>
  Array.from(
    { length: to - from },
    (_, index) => `${'document '.repeat(8)}${from + index}\t${from + index}\n`,
  ).join('');

const create = (from, to) =>
  new TestApp({
    'app.ddlog': `
      documents(id text, n int). words(id text, word text).
      function split over rows like documents returns rows like words
        implementation "split.ts" handles tsj lines.
      words += split(id, n) :- documents(id, n).
      lengths(id, COUNT(word)) :- words(id, word).
      good?(id text).
      good(id) = if n % 3 = 0 then n % 2 = 0 else NULL end :- documents(id, n).
      @weight(word) good(id) :- words(id, word).`,
    'split.ts': `
      import { extractor } from 'deepdive-ts/udf';
      export default extractor(
        { input: { id: 'text', n: 'int' }, output: { id: 'text', word: 'text' } },
        ({ id, n }) => Array.from({ length: ${WORDS} }, (_, i) => ({ id, word: i ? \`w\${(n * i) % 50}\` : \`rare\${n >> 4}\` })),
      );`,
    'input/documents.tsv': documents(from, to),
  });

const contents = async (app) => {
  const digests = ['words', 'lengths', 'dd_inference_result_weights_mapping'].map(
    (table) => `(SELECT count(*) || ' ' || sum(hashtext(r::text)) FROM ${table} AS r)`,
  );
  return app.rows(
    `SELECT ${digests.join()}, (SELECT round(sum(expectation)::numeric, 6) FROM good_inference)`,
  );
};

test('tables that are large enough to be indexed take changes as if they were made anew', async () => {
  const app = create(0, 4000);
  await app.ok('run');
  await app.ok('model', 'weights', 'keep');
  await app.ok('model', 'weights', 'reuse');
  await app.ok('run');
  const { tasks } = await planApp(app.folder);
  await withConnection(await databaseUrl(app.folder), (db) => indexAhead(db, tasks, 60_000));
  const indexes = await app.rows(
    `SELECT indexdef FROM pg_indexes WHERE indexname LIKE 'dd_lookup%'`,
  );
  expect(indexes.join()).toMatch(/public.words USING hash \(id\)/);
  expect(indexes.join()).toMatch(/results USING brin/);

  // Some rare words go, and others come.
  app.write({ 'input/documents.tsv': documents(40, 4040) });
  expect((await app.ok('run')).stderr).not.toMatch(/(words|lengths|factors).*made anew/);
  const patched = await contents(app);
  await app.ok('redo', 'split', 'words', 'lengths', 'ground/variables', 'weights', 'probabilities');
  expect(patched).toEqual(await contents(app));
  expect(patched.join()).toContain(`${4000 * WORDS} `);
});

test('of a file that has only grown the rest is copied, and any other edit is compared', async () => {
  const line = (n, address = `10.0.0.${n % 200}`) => `${n}\t${address}\t${'x'.repeat(500)}`;
  let lines = Array.from({ length: 2500 }, (_, n) => line(n));
  const app = new TestApp({ 'app.ddlog': 'hosts(n int, address inet, note text).' });
  const save = (rows) => app.write({ 'input/hosts.tsv': `${rows.join('\n')}\n` });
  const load = async (rows) => {
    save((lines = rows));
    const { stderr } = await app.ok('run');
    expect(await app.rows('hosts')).toEqual(lines.toSorted());
    return / rows, (.*) {2}\(/.exec(stderr)?.[1];
  };
  await load(lines);
  save([...lines, line(2500), line(2501, 'nowhere')]);
  expect(await app.fails('run')).toContain('input/hosts.tsv:2502: column address');
  expect(await load([...lines, line(2500), line(0)])).toBe('+2 rows');
  expect(await load([...lines.with(2400, line(2499)), line(7)])).toBe('made anew, +2 −1 rows');
  expect(await load(lines.slice(0, -1))).toBe('made anew, −1 row');
  await app.ok('sql', 'DELETE FROM hosts WHERE n = 5');
  expect(await load([...lines, line(2600)])).toBe('made anew, +2 rows');
});
