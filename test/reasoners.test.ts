import { cpSync } from 'node:fs';
import { packageFile } from '#base/installation';
import { TestApp } from './support/app.js';

async function runExample(name) {
  const app = new TestApp();
  cpSync(packageFile(`examples/${name}`), app.folder, { recursive: true });
  await app.ok('run');
  return app;
}

const numbers = async (app, query) =>
  Object.fromEntries(
    (await app.rows(query)).map((row) => row.split('\t')).map(([key, p]) => [key, +p]),
  );

test('an answer set program repairs inferred facts, reruns when it changes, and says when it has no answer', async () => {
  const app = await runExample('family-tree');
  expect(await app.rows(`SELECT left(ancestor, 5), left(person, 3), kind FROM family`)).toEqual([
    'Irène\tHél\tparent',
    'Marie\tHél\tforebear',
    'Marie\tIrè\tparent',
    'Marie\tÈve\tparent',
    'Pierr\tHél\tforebear',
    'Pierr\tIrè\tparent',
  ]);
  app.write({ 'udf/repair.lp': `${app.read('udf/repair.lp')}\n:- born(_, _).` });
  expect(await app.fails('run')).toContain('FAILED reason/repair\nudf/repair.lp has no answer set');
  expect(await app.rows('family')).toHaveLength(6);
  app.edit('udf/repair.lp', ':- born(_, _).', ':- born(_).');
  expect(await app.fails('run')).toMatch(/udf\/repair.lp:\d+.*does not fit the relation born/);
  app.edit('app.ddlog', 'year int', 'year bigint');
  app.edit('input/born.csv', '1867', '9007199254740993');
  expect(await app.fails('run')).toMatch(/^(?![^]*trying again)[^]*beyond clingo's integers/);
});

test('hard rules and a Markov logic step both give the marginals that enumeration gives', async () => {
  const app = await runExample('one-spouse');
  const couples = app
    .read('input/scored.csv')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));
  const mass = couples.map(() => 0);
  let total = 0;
  for (let world = 0; world < 2 ** couples.length; world++) {
    const wed = couples.filter((_, at) => (world >> at) & 1);
    if (new Set(wed.flatMap(([a, b]) => [a, b])).size < 2 * wed.length) continue;
    const weight = wed.reduce((product, [, , p]) => (product * p) / (1 - p), 1);
    total += weight;
    for (const couple of wed) mass[couples.indexOf(couple)] += weight;
  }
  const expected = Object.fromEntries(
    couples.map(([a, b], at) => [a + b, expect.closeTo(mass[at] / total, 3)]),
  );
  expect(
    await numbers(app, 'SELECT first || second, expectation FROM married_inference'),
  ).toMatchObject(expected);
  expect(await numbers(app, 'SELECT first || second, probability FROM spouse')).toMatchObject(
    expected,
  );

  await app.ok('model', 'map');
  expect(
    await app.rows('SELECT left(first, 4), left(second, 4) FROM married_map WHERE first < second'),
  ).toEqual(['Fréd\tIrèn', 'Jean\tPaul', 'Mari\tPier']);
  app.write({
    'app.ddlog': `${app.read('app.ddlog')} @name("all") @hard married(a, b) :- claimed(a, b, _).`,
  });
  expect(await app.fails('run')).toMatch(/cannot all hold: see all and .*one_spouse/);
});

test('a constraint that excludes nothing leaves the marginals of every kind of factor as they were', async () => {
  const app = new TestApp({
    'app.ddlog': `n(i int). x?(i int). c?(@key i int, v int).
      x(i) = if i = 4 then TRUE else NULL end :- n(i). c(i, v) = NULL :- n(i), n(v), [i < 3].
      @weight(0.4) x(i), x(j) => !x(k) :- [j = i + 1, k = j + 1].
      @weight(-0.7) x(1) v x(3) :- TRUE.
      @weight(0.5) x(1) ^ !x(2) :- TRUE.
      @weight(0.9) x(2) = x(3) :- TRUE.
      @weight(0.3) @semantics("linear") x(1), x(4) => x(2) :- TRUE.
      @weight(1) @feature_value(v - w) c(1, v) ^ c(2, w) :- [v != 2].
      @weight(0.2) c(1, v) ^ c(2, w) :- TRUE.`,
    'deepdive.conf': 'deepdive.sampler.sampler_args: "-l 0"',
    'input/n.tsv': '1\n2\n3\n4\n',
  });
  const all = `SELECT 'x' || i, expectation FROM x_inference UNION SELECT 'c' || i || v, expectation FROM c_inference`;
  await app.ok('do', 'probabilities');
  const free = Object.entries(await numbers(app, all)).map(([key, p]) => [
    key,
    expect.closeTo(p, 5),
  ]);
  app.write({ 'app.ddlog': `${app.read('app.ddlog')} @hard x(1) v !x(1) :- TRUE.` });
  await app.ok('do', 'probabilities');
  expect(await numbers(app, all)).toEqual(Object.fromEntries(free));
});

test('a BLOG model says which mentions are of the same person', async () => {
  const same = await numbers(
    await runExample('same-person'),
    `SELECT a || '-' || b, probability FROM same_person`,
  );
  expect(same['1-3']).toBeGreaterThan(0.9);
  expect(same['2-5']).toBeGreaterThan(0.9);
  expect(same['1-4']).toBeCloseTo(0.5, 0.7);
  expect(same['1-2'] ?? 0).toBe(0);
});

test("a reasoner's function that is written like a UDF's is told its form", async () => {
  const app = new TestApp({
    'app.ddlog': `a(n int). b(n int).
      function f over (n int) returns (n int) implementation "f.lp" handles tsj lines.
      b += f(n) :- a(n).`,
  });
  expect(await app.fails('compile')).toMatch(/takes whole relations[^]*r \+= f\(relation/);
});
