import { TestApp } from './support/app.js';

const lines = (count, line) => Array.from({ length: count }, (_, n) => `${line(n)}\n`).join('');

const conf = (shards, args, more = '') =>
  `deepdive { sampler { shards: ${shards}, sampler_args: "${args}" }\n${more} }`;

async function numbers(app, query) {
  const rows = (await app.rows(query)).map((row) => row.split('\t'));
  return new Map(rows.map(([key, value]) => [key, Number(value)]));
}

function largestGap(found, expected) {
  expect([...found.keys()].sort()).toEqual([...expected.keys()].sort());
  return Math.max(...[...found].map(([key, value]) => Math.abs(value - expected.get(key))));
}

test('a ring that is cut, with labels and factors of three, agrees with enumeration', async () => {
  const COUNT = 12;
  const field = (n) => ((n * 7) % 5) / 4 - 0.5;
  const app = new TestApp({
    'app.ddlog': `
      node(n int, field float). on?(n int).
      on(n) = if n = 5 then TRUE else NULL end :- node(n, _).
      @weight(1) @feature_value(f) on(n) :- node(n, f).
      @weight(0.3) on(a) = on(b) :- node(a, _), node(b, _), [b = (a + 1) % ${COUNT}].
      @weight(0.4) on(a), on(b) => !on(c) :- node(a, _), node(b, _), node(c, _), [b = a + 1, c = a + 2].`,
    'input/node.tsv': lines(COUNT, (n) => `${n}\t${field(n)}`),
    'deepdive.conf': conf(2, '-i 100 --burn_in 6'),
  });
  const { stderr } = await app.ok('do', 'probabilities');
  expect(stderr).toMatch(/11 variables sampled.*; 2 shards, \d+ variables on a boundary/);

  const sums = Array(COUNT).fill(0);
  for (let world = 0; world < 2 ** COUNT; world++) {
    const spin = (n) => ((world >> (n % COUNT)) & 1 ? 1 : -1);
    if (spin(5) < 0) continue;
    let energy = 0;
    for (let n = 0; n < COUNT; n++) {
      energy += field(n) * spin(n) + 0.3 * spin(n) * spin(n + 1);
      if (n + 2 < COUNT && spin(n) > 0 && spin(n + 1) > 0) energy -= 0.4 * spin(n + 2);
    }
    for (let n = 0; n < COUNT; n++) if (spin(n) > 0) sums[n] += Math.exp(energy);
  }
  const expected = new Map(sums.map((sum, n) => [`${n}`, sum / sums[5]]));
  const found = await numbers(app, 'SELECT n, expectation FROM on_inference');
  expect(largestGap(found, expected)).toBeLessThan(0.06);
  expect(await app.rows(`SELECT relname FROM pg_class WHERE relname LIKE '%:shard%'`)).toEqual([]);
});

test('a tagger in shards learns what one shard does, starts warm, and keeps its weights', async () => {
  const WORDS = ['the', 'fly', 'dog', 'bit', 'fly'];
  const word = (n) => WORDS[(n * n + (n >> 3)) % 5];
  const truth = (n) => ({ the: 'd', dog: n % 7 ? 'n' : 'v' })[word(n)] ?? (n % 3 ? 'v' : 'n');
  const words = (count) => lines(count, (n) => `${n}\t${word(n)}\t${n % 4 ? truth(n) : '\\N'}`);
  // An observation parts its sentence, whose halves may then be in different shards.
  const observed = `calibration.observation_query: """INSERT INTO dd_graph_variables_observation
    SELECT dd_id FROM dd_variables_tag WHERE at % 10 = 5"""`;
  const [app, whole] = [3, 1].map(
    (shards) =>
      new TestApp({
        'app.ddlog': `
          word(at int, text text, truth text). may(text text, tag text). tag?(@key at int, tag text).
          tag(i, t) = if t = truth then TRUE else NULL end :- word(i, w, truth), may(w, t).
          @name("word") @weight(w, t) tag(i, t) :- word(i, w, _).
          @name("pair") @weight(t, u) tag(i, t) ^ tag(j, u) :- [j = i + 1, j % 10 != 0].`,
        'deepdive.conf': conf(shards, '--prior 1 --sample_evidence', observed),
        'input/word.tsv': words(300),
        'input/may.tsv': 'the\td\nthe\tx\nfly\tn\nfly\tv\nfly\tx\ndog\tn\ndog\tv\nbit\tn\nbit\tv\n',
      }),
  );
  async function runBoth(count) {
    for (const each of [app, whole]) each.write({ 'input/word.tsv': words(count) });
    const [{ stderr }] = await Promise.all(
      [app, whole].map((each) => each.ok('do', 'probabilities')),
    );
    const query = 'SELECT at || tag, expectation FROM tag_inference';
    expect(largestGap(await numbers(app, query), await numbers(whole, query))).toBeLessThan(0.03);
    return stderr;
  }
  expect(await runBoth(300)).toMatch(/weights.*loss.*; 3 shards[^]*all exact; 3 shards, 1 round/);
  expect(await runBoth(306)).toMatch(/from the last ones.*; 3 shards/);

  await app.ok('model', 'weights', 'keep');
  await app.ok('model', 'weights', 'reuse');
  await app.ok('do', 'probabilities');
  app.write({ 'input/word.tsv': words(308) });
  expect((await app.ok('do', 'probabilities')).stderr).toMatch(
    / 8 touched variables.*all exact(?!;)/,
  );
  app.write({ 'input/word.tsv': words(500) });
  expect((await app.ok('do', 'probabilities')).stderr).toMatch(/200 touched variables.*; 2 shards/);
  const query = 'SELECT at || tag, expectation FROM tag_inference';
  const patched = await numbers(app, query);
  await app.ok('redo', 'probabilities');
  expect(largestGap(patched, await numbers(app, query))).toBeLessThan(1e-9);
});

test('shards may be empty, a bad number of them is refused, and hard constraints are not cut', async () => {
  const app = new TestApp({
    'app.ddlog': `p?(n int). @weight("bias") p(n) :- TRUE.
      @hard p(a) => p(b) :- [b = a + 1, a > 3].`,
    'input/p.tsv': '1\tt\n2\tt\n3\tf\n4\t\\N\n5\t\\N\n',
    'deepdive.conf': conf(2.5, ''),
  });
  expect(await app.fails('run')).toContain('deepdive.sampler.shards must be a whole number');
  app.write({ 'deepdive.conf': conf(6, '-i 4 -l 30') });
  const { stderr } = await app.ok('do', 'probabilities');
  expect(stderr).toMatch(/loss.*; 6 shards[^]*hard constraints is inferred whole/);
  app.edit('app.ddlog', '@hard', '@weight(0)');
  expect((await app.ok('do', 'probabilities')).stderr).toMatch(/5 variables.*; 6 shards/);
  const found = await numbers(app, 'SELECT n, expectation FROM p_inference');
  expect([found.get('3'), found.get('4')]).toEqual([0, expect.closeTo(0.65, 1)]);
});
