import { Random } from '#base/random';
import { TestApp } from './support/app.js';

const random = new Random(5);
const range = (length) => Array.from({ length }, (_, at) => at);
// Each group's weight gives it about the probability in its name; `rate` is how often it is true.
const GROUPS = [
  { size: 400, weight: -2.5, rate: 0.04 },
  { size: 100, weight: -0.7, rate: 0.3 },
  { size: 60, weight: 0.25, rate: 0.5 },
  { size: 40, weight: 1.5, rate: 0.9 },
];
const facts = GROUPS.flatMap(({ size, weight, rate }) =>
  range(size).map(() => ({ weight, truth: random.next() < rate })),
).map((fact, id) => ({ id, ...fact }));
const labelled = (some) => `id,label\n${some.map(({ id, truth }) => `${id},${truth}\n`).join('')}`;
const uniform = random.shuffle([...facts]).slice(0, 150);

const PROGRAM = `
  @source notes(@key id int, @searchable body text, score float).
  good?(@key @references(relation="notes", column="id") id int).
  good(id) = NULL :- notes(id, _, _).
  ${GROUPS.map(({ weight }) => `@weight(${weight}) good(id) :- notes(id, _, s), s = ${weight}.`).join('\n')}`;

const app = new TestApp({
  'app.ddlog': PROGRAM,
  'input/notes.tsv': facts.map(({ id, weight }) => `${id}\t=note ${id}\t${weight}\n`).join(''),
  'uniform.csv': labelled(uniform),
});
const samples = () =>
  app.rows(`SELECT design ->> 'strategy', (SELECT count(*) FROM dd_labelling.items WHERE sample = id)
            FROM dd_labelling.samples`);

test('a random file is one sample, before any run and however often it is imported', async () => {
  await app.ok('labels', 'import', 'good', 'uniform.csv', '--random');
  await app.ok('run');
  const { stderr } = await app.ok('labels', 'import', 'good', 'uniform.csv', '--random');
  expect(stderr).toContain('in sample 1 already');
  expect(await samples()).toEqual(['random\t150']);
});

test('a seeded draw repeats, favours probable facts, and comes back as labels', async () => {
  const draw = ['labels', 'draw', 'good', '--size', '80', '--seed', '7'];
  await app.ok(...draw, 'drawn.csv');
  const [header, ...rows] = app.read('drawn.csv').trimEnd().split(/\r?\n/);
  const drawn = rows.map((row) => facts[parseInt(row)]);
  expect([header, rows[0]]).toEqual([
    'id,fact,text,label',
    `${drawn[0].id},${drawn[0].id},'=note ${drawn[0].id},`,
  ]);
  expect(new Set(drawn.slice(0, 4).map(({ weight }) => weight)).size).toBe(4);
  expect(drawn.filter(({ weight }) => weight > 0).length).toBeGreaterThan(25);

  app.write({ 'drawn.csv': [header, ...rows.map((row, at) => row + drawn[at].truth)].join('\n') });
  const { stderr } = await app.ok('labels', 'import', 'good', 'drawn.csv', '--random');
  expect(stderr).toMatch(/80 labels[^]*--random was ignored/);
  expect(await app.fails(...draw, 'drawn.csv')).toContain('may hold labels');
  expect((await app.ok(...draw)).stdout.trimEnd().split(/\r?\n/)).toEqual([header, ...rows]);
});
