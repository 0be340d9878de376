import { withConnection } from '#base/database';
import { Random } from '#base/random';
import { evaluate, importLabels, readSamples } from '#review/labelling';
import { variableNamed } from '#review/search';
import { databaseUrl, planApp } from '#store/project';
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
  taste?(@key id int, kind text).
  taste(id, "sweet") = NULL :- notes(id, _, _).
  taste(id, "sour") = NULL :- notes(id, _, _).
  @weight(2) taste(id, k) :- notes(id, _, s), k = if s > 0 then "sweet" else "sour" end.
  ${GROUPS.map(({ weight }) => `@weight(${weight}) good(id) :- notes(id, _, s), s = ${weight}.`).join('\n')}`;

const app = new TestApp({
  'app.ddlog': PROGRAM,
  'input/notes.tsv': facts.map(({ id, weight }) => `${id}\t=note ${id}\t${weight}\n`).join(''),
  'uniform.csv': labelled(uniform),
});
const samples = () =>
  app.rows(`SELECT design ->> 'strategy', (SELECT count(*) FROM dd_labelling.items WHERE sample = id)
            FROM dd_labelling.samples`);

const inDatabase = async (work) => withConnection(await databaseUrl(app.folder), work);
/** As the command does these, without the time that it takes to start. */
async function withRelation(name, work) {
  const planned = await planApp(app.folder);
  return inDatabase((db) => work(db, planned, variableNamed(planned.program, name)));
}
const measure = (name, options) =>
  withRelation(name, (db, planned, relation) =>
    evaluate(db, planned, relation, { threshold: 0.5, precision: 0.9, ...options }),
  );
function give(name, text, { random = false } = {}) {
  app.write({ 'given.csv': text });
  return withRelation(name, (db, { program }, relation) =>
    importLabels(db, app.path('given.csv'), {
      subject: name,
      relation,
      randomIn: random && program,
    }),
  );
}
function gold(name, file, text) {
  app.write({ [file]: text });
  return measure(name, { gold: app.path(file) });
}
const forget = () =>
  inDatabase((db) => db.query('TRUNCATE dd_labelling.labels, dd_labelling.samples CASCADE'));

/** Precision and recall by their definitions. `weight` is how many facts each stands for. */
function figuresOf(some, weight = () => 1) {
  const total = (wanted) => some.filter(wanted).reduce((sum, fact) => sum + weight(fact), 0);
  const right = total((fact) => fact.weight > 0 && fact.truth);
  return {
    precision: { estimate: expect.closeTo(right / total((fact) => fact.weight > 0), 9) },
    recall: { estimate: expect.closeTo(right / total((fact) => fact.truth), 9) },
  };
}

test('a random file is one sample, before any run and however often it is imported', async () => {
  await app.ok('labels', 'import', 'good', 'uniform.csv', '--random');
  await app.ok('run');
  const { stderr } = await app.ok('labels', 'import', 'good', 'uniform.csv', '--random');
  expect(stderr).toContain('in sample 1 already');
  expect(await samples()).toEqual(['random\t150']);
  expect(await measure('good')).toMatchObject({ basis: 'samples', ...figuresOf(uniform) });
});

test('the command prints intervals and caveats, and its exit code holds the figures to a minimum', async () => {
  const { stdout } = await app.ok('evaluate', 'good', '--min-precision', '0.5');
  expect(stdout).toMatch(/precision +\| 0\.\d+ \| 0\.\d+ to 0\.\d+[^]*among candidates only/);
  const {
    code,
    stdout: json,
    stderr,
  } = await app.start(['evaluate', 'good', '--json', '--min-recall=0.99']).ended;
  expect([code, stderr]).toEqual([1, expect.stringContaining('--min-recall 0.99 is not met')]);
  expect(JSON.parse(json)).toMatchObject(figuresOf(uniform));
});

test("a verdict does not become the model's own answer at the next run", async () => {
  const { id } = uniform.find(({ weight, truth }) => weight < 0 && truth);
  expect(await app.rows(`SELECT expectation FROM good_inference WHERE id = ${id}`)).toEqual(['1']);
  expect((await measure('good')).brier.estimate).toBeGreaterThan(0.05);
  await forget();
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

  const alike = (some, { weight }) => some.filter((fact) => fact.weight === weight).length;
  const expected = figuresOf(drawn, (fact) => alike(facts, fact) / alike(drawn, fact));
  expect(await measure('good')).toMatchObject(expected);
  expect((await inDatabase(readSamples))[0].estimates).toMatchObject(Object.values(expected));
});

test('labels outside a sample give only a count, until every fact that is measured has one', async () => {
  await forget();
  await give('good', labelled(uniform));
  const none = { basis: 'none', precision: null, recall: null, brier: null };
  expect(await measure('good')).toMatchObject({ ...none, agreement: { labels: 150 } });
  expect(await app.fails('evaluate', 'good', '--min-precision', '0')).toContain(
    'cannot be measured',
  );

  const { precision, recall } = figuresOf(facts);
  await give('good', labelled(facts.filter(({ weight }) => weight > 0)));
  expect(await measure('good')).toMatchObject({ basis: 'census', precision, recall: null });
  await give('good', labelled(facts));
  expect((await measure('good')).recall).toEqual({
    ...recall,
    low: recall.estimate,
    high: recall.estimate,
  });
});

test('an answer key gives exact figures, and its facts with no candidate are missed', async () => {
  const all = [...facts, { id: 9000, weight: -9, truth: true }];
  const trues = all.filter(({ truth }) => truth);
  for (const [file, text] of Object.entries({
    'labelled.csv': labelled(all),
    'bare.tsv': trues.map(({ id }) => `${id}\n`).join(''),
    'objects.json': JSON.stringify(trues.map(({ id }) => ({ id, source: 'atlas' }))),
  })) {
    expect(await gold('good', file, text)).toMatchObject({ basis: 'gold', ...figuresOf(all) });
  }
  const { notes } = await gold('good', 'sample.csv', labelled(uniform));
  expect(notes.join()).toContain('If it is only a sample');
  await expect(gold('good', 'other.csv', 'id\n9000\n')).rejects.toThrow('names a fact of good');
  await expect(gold('good', 'bad.csv', 'id\n1\nx\n')).rejects.toThrow(
    'bad.csv:3: a key does not fit',
  );
  await expect(gold('good', 'blank.csv', 'id,label\n1,\n')).rejects.toThrow(
    'no true or false label',
  );
});

test('a categorical relation has an accuracy, from true categories alone', async () => {
  const kindOf = ({ truth }) => (truth ? 'sweet' : 'sour');
  const kinds = (some) =>
    `id,kind,label\n${some.map((fact) => `${fact.id},${kindOf(fact)},1\n`).join('')}`;
  const accuracyOf = (some) => ({
    estimate: expect.closeTo(
      some.filter(({ weight, truth }) => weight > 0 === truth).length / some.length,
      9,
    ),
  });
  await give('taste', kinds(uniform), { random: true });
  expect(await measure('taste')).toMatchObject({
    accuracy: accuracyOf(uniform),
    precision: accuracyOf(uniform),
  });
  const half = facts.filter(({ id }) => id % 2);
  expect(await gold('taste', 'kinds.csv', kinds(half))).toMatchObject({
    accuracy: accuracyOf(half),
  });
});

test('labels that a rule has taught the model are left out, unless they were held out', async () => {
  await forget();
  await give('good', labelled(uniform), { random: true });
  app.write({
    'app.ddlog': `${PROGRAM} @labels("good") judged(id int, label boolean). good(id) = label :- judged(id, label).`,
    'deepdive.conf': 'deepdive.calibration.holdout_fraction: 0.4',
  });
  const before = await measure('good');
  expect(before).toMatchObject(figuresOf(uniform));
  expect(before.notes[0]).toContain('stale');

  await app.ok('run');
  const held = await app.rows(
    'SELECT id FROM good_inference WHERE dd_id IN (TABLE dd_graph_variables_holdout)',
  );
  const unseen = uniform.filter(({ id }) => held.includes(String(id)));
  const after = await measure('good');
  expect(after).toMatchObject(figuresOf(unseen));
  expect(after.notes.join()).toContain(`${150 - unseen.length} labels that the model learned from`);

  app.edit('app.ddlog', '@labels', '@weight(3) good(id) :- judged(id, TRUE). @labels');
  expect(await measure('good')).toMatchObject({ basis: 'none', agreement: { labels: 0 } });
});
