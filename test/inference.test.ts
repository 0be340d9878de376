import { readFileSync } from 'node:fs';
import { TestApp } from './support/app.js';

async function probabilities(app, query) {
  const rows = (await app.rows(query)).map((row) => row.split('\t'));
  return Object.fromEntries(rows.map(([key, probability]) => [key, Number(probability)]));
}

test('fixed weights give the probabilities that enumeration gives', async () => {
  const app = new TestApp({
    'app.ddlog': `
      rain?(day int). wet?(day int).
      @weight(0.4) rain(d) :- TRUE.
      @weight(1.5) rain(d) => wet(d) :- TRUE.
      @weight(0.3) !wet(d) :- TRUE.`,
    'input/rain.tsv': '1\t\\N\n',
    'input/wet.tsv': '1\n',
  });
  await app.ok('do', 'probabilities');
  const sign = (truth) => (truth ? 1 : -1);
  const mass = (rain, wet) =>
    Math.exp(0.4 * sign(rain) + (rain ? 1.5 * sign(wet) : 0) + 0.3 * sign(!wet));
  const total = mass(0, 0) + mass(0, 1) + mass(1, 0) + mass(1, 1);
  const found = await probabilities(
    app,
    `SELECT 'rain', expectation FROM rain_inference
     UNION SELECT 'wet', expectation FROM wet_inference`,
  );
  expect(found.rain).toBeCloseTo((mass(1, 0) + mass(1, 1)) / total, 2);
  expect(found.wet).toBeCloseTo((mass(0, 1) + mass(1, 1)) / total, 2);
});

// Of the labelled coins, those of kind a land heads 9 times in 10, and those of kind b 3 times.
function coins() {
  const lines = Array.from({ length: 2000 }, (_, id) => {
    const [kind, heads] = id % 2 ? ['a', 9] : ['b', 3];
    return `${id}\t${kind}\t${id < 2 ? '\\N' : (id >> 1) % 10 < heads}\n`;
  });
  return new TestApp({
    'app.ddlog': `
      coin(id int, kind text, outcome bool). heads?(id int).
      heads(id) = outcome :- coin(id, _, outcome).
      @weight(kind) heads(id) :- coin(id, kind, _).
      likely(id) :- heads_inference(id, _, _, _, p), p > 0.5, id < 2.`,
    'deepdive.conf': 'deepdive.calibration.holdout_fraction: 0.25',
    'input/coin.tsv': lines.join(''),
  });
}

test('weights are learned and published, a rule can read the marginals, and the plot is drawn', async () => {
  const app = coins();
  await app.ok('run');
  const found = await probabilities(
    app,
    'SELECT id, expectation FROM heads_inference WHERE id < 2',
  );
  expect(found[0]).toBeCloseTo(0.3, 1);
  expect(found[1]).toBeCloseTo(0.9, 1);
  expect(await app.rows('likely')).toEqual(['1']);
  expect(
    await app.rows('SELECT description, weight > 0 FROM dd_inference_result_weights_mapping'),
  ).toEqual(['inf_istrue_heads--a\tt', 'inf_istrue_heads--b\tf']);
  const [heldOut] = await app.rows(
    'SELECT sum(num_correct + num_incorrect) FROM heads_calibration',
  );
  expect(Math.abs(heldOut - 500)).toBeLessThan(60);
  const png = readFileSync(app.path('run/model/calibration-plots/heads.png'));
  expect(png.subarray(1, 4).toString()).toBe('PNG');
});

test('a fresh run repeats, and a setting reruns only its own part', async () => {
  const [app, twin] = [coins(), coins()];
  twin.write({
    'input/coin.tsv': `${app.read('input/coin.tsv').trim().split('\n').reverse().join('\n')}\n`,
  });
  await Promise.all([app.ok('do', 'probabilities'), twin.ok('do', 'probabilities')]);
  expect(await twin.rows('heads_inference')).toEqual(await app.rows('heads_inference'));
  const env = { DEEPDIVE_CONFIG_EXTRA: 'deepdive.sampler.sampler_args: "-i 77"' };
  expect(await app.tasksDone('do', 'probabilities', { env })).toEqual(['probabilities']);
});

test('a categorical variable gets a probability for each of its own categories', async () => {
  const app = new TestApp({
    'app.ddlog': `
      option(word int, tag text, score float). tag?(@key word int, tag text).
      tag(w, t) = NULL :- option(w, t, _).
      @weight(1) @feature_value(s) tag(w, t) :- option(w, t, s).`,
    'input/option.csv': '1,x,0\n1,y,1\n1,z,2\n2,z,5\n',
  });
  await app.ok('run');
  const found = await probabilities(app, 'SELECT word || tag, expectation FROM tag_inference');
  const total = 1 + Math.E + Math.E ** 2;
  expect(found).toEqual({
    '1x': expect.closeTo(1 / total),
    '1y': expect.closeTo(Math.E / total),
    '1z': expect.closeTo(Math.E ** 2 / total),
    '2z': 1,
  });
});

test('held-out and observed variables teach nothing', async () => {
  const app = coins();
  const choose = (table, kind) => `"""INSERT INTO dd_graph_variables_${table}(variable_id)
    SELECT dd_id FROM dd_variables_heads JOIN coin USING (id) WHERE kind = '${kind}'"""`;
  app.write({
    'deepdive.conf': `deepdive.calibration {
      holdout_query: ${choose('holdout', 'a')}
      observation_query: ${choose('observation', 'b')}
    }`,
  });
  await app.ok('do', 'probabilities');
  expect(await app.rows('SELECT weight FROM dd_inference_result_weights_mapping')).toEqual([
    '0',
    '0',
  ]);
  expect(
    await app.rows('SELECT DISTINCT expectation FROM heads_inference WHERE id % 2 = 1'),
  ).toEqual(['0.5']);
});

test('with kept weights, only the components that a change touches are inferred again', async () => {
  const flips = (from, to) =>
    Array.from(
      { length: to - from },
      (_, n) => `${from + n}\t${(from + n) % 2 ? 'fair' : 'bent'}\n`,
    ).join('');
  const app = new TestApp({
    'app.ddlog': `
      coin(id int, kind text). link(a int, b int). heads?(id int).
      heads(id) = if id < 20 then kind = "bent" else NULL end :- coin(id, kind).
      @name("kind") @weight(kind) heads(id) :- coin(id, kind).
      @weight(2) heads(a) => heads(b) :- link(a, b).`,
    'input/coin.tsv': flips(0, 30),
    'input/link.tsv': '20\t21\n21\t23\n',
  });
  await app.ok('run');
  expect((await app.ok('diff')).stderr).toContain('nothing to compare');
  const ids = await app.rows('SELECT id, dd_id FROM heads_inference WHERE id < 29');
  app.write({ 'input/coin.tsv': flips(0, 29) });
  expect((await app.ok('run')).stderr).toContain('from the last ones');
  await app.ok('model', 'weights', 'keep');
  await app.ok('model', 'weights', 'reuse');
  await app.ok('run');

  app.write({ 'input/coin.tsv': `${flips(0, 28)}30\tnew\n`, 'input/link.tsv': '20\t21\n' });
  expect((await app.ok('run')).stderr).toContain('4 touched variables');
  const { stdout } = await app.ok('diff', '--moved', '0.01', 'format=tsv');
  expect(stdout.match(/^\w+|heads.*/gm).join(' ')).toMatch(
    /^appeared heads\(30\)( moved heads\(2[013]\)){2,3} vanished heads\(28\)$/,
  );
  expect((await app.ok('diff')).stderr).toMatch(/^1 fact appeared, .* runs that inferred\.$/m);
  const tables = ['heads_inference', 'dd_inference_result_weights_mapping'];
  const patched = await Promise.all(tables.map((table) => app.rows(table)));
  await app.ok('redo', 'weights', 'probabilities');
  expect(await Promise.all(tables.map((table) => app.rows(table)))).toEqual(patched);
  expect(ids).toEqual(
    expect.arrayContaining(await app.rows('SELECT id, dd_id FROM heads_inference WHERE id < 29')),
  );
});

test('a rule whose categories only choose the weight has one factor for them all, and the same effect', async () => {
  const appWith = (condition) =>
    new TestApp({
      'app.ddlog': `
        word(at int, text text, truth text). may(text text, tag text). tag?(@key at int, tag text).
        tag(i, t) = if t = truth then TRUE else NULL end :- word(i, w, truth), may(w, t).
        @name("word") @weight(w, nullif(t, "x")) @feature_value(1 + i % 2)
        tag(i, t) :- word(i, w, _), [${condition}].
        @name("pair") @weight(t, u) tag(i, t) ^ tag(j, u) :- [j = i + 1, ${condition}].
        @name("self") @weight(0.3) tag(i, t) ^ tag(j, u) :- [j = i, ${condition}].`,
      'deepdive.conf': 'deepdive.sampler.sampler_args: "--prior 1"',
      'input/word.tsv': '1\tthe\td\n2\tfly\tn\n3\tfly\tv\n4\tthe\td\n5\tfly\t\\N\n6\tdog\t\\N\n',
      'input/may.tsv': 'the\td\nthe\tx\nfly\tn\nfly\tv\nfly\tx\ndog\tn\ndog\tv\n',
    });
  const [compact, spelledOut] = [appWith('TRUE'), appWith('t != ""')];
  const runs = await Promise.all([compact.ok('run'), spelledOut.ok('run')]);
  expect(runs.map(({ stderr }) => /factors\/pair +(\d+) factors/.exec(stderr)[1])).toEqual([
    '5',
    '33',
  ]);
  for (const query of [
    'SELECT at || tag, expectation FROM tag_inference',
    'SELECT description, weight FROM dd_inference_result_weights_mapping',
  ]) {
    const numbers = async (app) => (await app.rows(query)).map((row) => row.split('\t'));
    const expected = (await numbers(spelledOut)).map(([key, value]) => [
      key,
      expect.closeTo(+value, 1),
    ]);
    expect((await numbers(compact)).map(([key, value]) => [key, +value])).toEqual(expected);
  }
});
