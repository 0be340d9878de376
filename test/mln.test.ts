import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { packageFile } from '#base/installation';
import { TestApp } from './support/app.js';
import { describeWithFiles } from './support/prerequisites.js';

const tuffy = (path) => resolve(process.env.DEEPDIVE_TUFFY ?? packageFile('../tuffy'), path);
const alchemy = (path) => resolve(process.env.DEEPDIVE_ALCHEMY ?? packageFile('../alchemy'), path);

const tutorial = (path) =>
  resolve(process.env.DEEPDIVE_ALCHEMY_2 ?? packageFile('../alchemy-2'), 'tutorial', path);

const PROGRAM = `*Claim(person, person)
Wed(person, person)
2 Claim(x, y) => Wed(x, y)
-1 Wed(x, y)
Wed(x, y) => Claim(x, y).
Wed(x, y), Wed(x, z) => y = z.
0.5 Wed(x, Bea)
`;
const EVIDENCE = 'Claim(Al, Bea)\nClaim(Al, "cat")\n';
const FILES = ['-i', 'p.mln', '-e', 'e.db'];
const app = new TestApp({ 'p.mln': PROGRAM, 'e.db': EVIDENCE });
const mln = async (...args) => (await app.ok('mln', ...args)).stdout;

function probabilitiesOf(output) {
  const rows = output
    .trim()
    .split('\n')
    .map((line) => line.split('\t'));
  return Object.fromEntries(
    rows.map(([probability, atom]) => [atom.replaceAll('"', ''), Number(probability)]),
  );
}

describe('deepdive mln', () => {
  test('map writes the true atoms, and cost scores them as map did', async () => {
    const { stdout, stderr } = await app.ok('mln', 'map', ...FILES, '-q', 'Wed', '-r', 'best.txt');
    expect([stdout, app.read('best.txt')]).toEqual(['', 'Wed("Al", "Bea")\n']);
    expect(stderr).toContain('exact, cost 1\n');
    expect(await mln('cost', ...FILES, '--world', 'best.txt')).toBe('1\n');
  });

  test("cost reads Alchemy's answers, and refuses a world that breaks a hard formula", async () => {
    app.write({
      'a.txt': 'Wed(Al,Bea) 0\nWed(Al,cat) 1\n',
      'both.txt': 'Wed(Al,Bea)\nWed(Al,cat)\n',
    });
    expect(await mln('cost', ...FILES, '--world', 'a.txt')).toBe('1.5\n');
    expect(await app.fails('mln', 'cost', ...FILES, '--world', 'both.txt')).toContain(
      'p.mln:6:1: error: the world breaks this',
    );
  });

  test('marginal reads compressed, UTF-16 and several files', async () => {
    const [first, second] = EVIDENCE.split('\n');
    app.write({
      'one.db.gz': gzipSync(first),
      'two.db': Buffer.from(`\ufeff${second}\r\n`, 'utf16le'),
      'q.db': 'Wed(Al, y)\n',
    });
    // The three worlds weigh 1, e^1.5 and e.
    expect(
      await mln('marginal', '-i', 'p.mln', '-e', 'one.db.gz,two.db', '--query-file', 'q.db'),
    ).toBe('0.5465\tWed("Al", "Bea")\n0.3315\tWed("Al", "cat")\n0.0000\tWed("Al", "Al")\n');
  });

  test('ground writes merged clauses after unit propagation, or WCNF', async () => {
    const lines = (await mln('ground', ...FILES)).split('\n');
    expect(lines).toEqual(
      expect.arrayContaining([
        '!Wed("Bea", "Al").',
        '1.5  Wed("Al", "Bea")',
        '!Wed("Al", "Bea") v !Wed("Al", "cat").',
      ]),
    );
    expect(await mln('ground', ...FILES, '--format', 'wcnf')).toContain('\np wcnf 9 10 2500001\n');
  });

  test.each([
    [['-i', 'none.mln'], 'cannot read none.mln'],
    [[...FILES, '-r', 'e.db'], 'e.db is also an input'],
    [[...FILES, '-r', 'no/out.txt'], 'there is no such folder'],
    [[...FILES, '--time-limit', 'soon'], 'It must be a number above 0'],
    [[...FILES, '-q', 'Wedd'], 'did you mean `Wed`?'],
    [['-i', 'p.mln', '-e', 'latin.db'], 'latin.db:2: this line is not UTF-8'],
  ])('map %j fails plainly', async (args, message) => {
    app.write({ 'latin.db': Buffer.from('\nClaim(Al, Zoë)', 'latin1') });
    expect(await app.fails('mln', 'map', ...args)).toContain(message);
    expect(app.read('e.db')).toBe(EVIDENCE);
  });
});

test('deepdive-ts/mln exports map, marginal and learn', () => {
  const script = `
    import * as mln from 'deepdive-ts/mln';
    const { program } = await mln.learn({ program: 'P(t)\\nP(x)', evidence: 'P(A) P(B) !P(C)' }, { priorDeviation: 1000 });
    const problem = { program, query: 'P(D)' };
    const failure = await mln.map({ program: { path: 'mine', text: '1 P(x)' } }).catch((error) => error.message);
    console.log(JSON.stringify([Object.keys(mln), await mln.map(problem), await mln.marginal(problem), failure]));`;
  const { stdout } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    cwd: packageFile('.'),
  });
  const atom = { predicate: 'P', constants: ['D'] };
  expect(JSON.parse(stdout)).toEqual([
    ['learn', 'map', 'marginal'],
    { atoms: [atom], cost: 0, warnings: [] },
    { atoms: [{ ...atom, probability: expect.closeTo(2 / 3, 4) }], warnings: [] },
    expect.stringContaining('mine:1:3: error'),
  ]);
});

describeWithFiles(tuffy('samples'))("Tuffy's samples", () => {
  const sample = (name) => [
    '-i',
    tuffy(`samples/${name}/prog.mln`),
    '-e',
    tuffy(`samples/${name}/evidence.db`),
  ];

  test('smoke has its exact marginals', async () => {
    expect(
      probabilitiesOf(await mln('marginal', ...sample('smoke'), '-q', 'Smokes,Cancer')),
    ).toEqual({
      ...{
        'Smokes(Bob)': 0.5451,
        'Smokes(Frank)': 0.6413,
        'Smokes(Gary)': 0.4348,
        'Smokes(Helen)': 0.4348,
      },
      ...{
        'Cancer(Anna)': 0.6225,
        'Cancer(Edward)': 0.6225,
        'Cancer(Bob)': 0.5668,
        'Cancer(Frank)': 0.5785,
      },
      ...{ 'Cancer(Gary)': 0.5532, 'Cancer(Helen)': 0.5532 },
    });
  });

  test.each([
    ['class', 361.56],
    ['cse', 2890.32],
  ])('%s costs no more than in Tuffy, %d', async (name, cost) => {
    const { stderr } = await app.ok('mln', 'map', ...sample(name), '--flips', '60');
    expect(Number(/cost (\S+)/.exec(stderr)[1])).toBeLessThanOrEqual(cost);
  });
});

describeWithFiles(alchemy('exdata/univ.mln'))("Alchemy's university example", () => {
  test('is learned, and then finds who advises whom', async () => {
    const files = (...names) => names.map((name) => alchemy(`exdata/${name}`)).join();
    const query = ['-q', 'advisedBy,student,professor'];
    await mln(
      'learn',
      '-i',
      files('univ.mln', 'univ-train.mln'),
      '-e',
      files('univ-train.db'),
      ...query,
      '-r',
      'all.mln',
    );
    app.write({ 'univ.mln': app.read('all.mln').replace(/^(person|title) = \{[^}]*\}/gm, '') });
    const found = probabilitiesOf(
      await mln('marginal', '-i', 'univ.mln', '-e', files('univ-test.db'), ...query),
    );
    expect(found['professor(Gail)']).toBeGreaterThan(0.5);
    expect(found['student(Hanna)']).toBeGreaterThan(0.5);
    expect(found['advisedBy(Hanna, Gail)']).toBeGreaterThan(found['advisedBy(Ivy, Gail)']);
  });
});

test('separate training databases teach what one does whose constants are kept apart', async () => {
  const rows = (n) => [
    `Hot(${n}1) Dry(${n}1) Dry(${n}2) Sky(${n}1, Blue) Sky(${n}2, Grey)`,
    `Hot(${n}1) Hot(${n}2) Dry(${n}2) Sky(${n}1, Grey) Sky(${n}2, Blue)`,
  ];
  app.write({
    'days.mln':
      'Hot(day)\nDry(day)\nSky(day, sky!)\nHot(d) => Dry(d)\n@0.3 Dry(d)\nHot(d) => Sky(d, +s)\n*Dry(d) ^ Sky(d, Blue)',
    'a.db': rows('D')[0],
    'b.db': rows('D')[1],
    'both.db': `${rows('A')[0]} ${rows('B')[1]}`,
  });
  const weights = async (...evidence) =>
    (await mln('learn', '-i', 'days.mln', '-q', 'Dry,Sky', '-e', ...evidence)).replace(
      /^\S+(?= {2})/gm,
      (weight) => (+weight + 10).toFixed(3),
    );
  expect(await weights('a.db,b.db', '--separate')).toBe(await weights('both.db'));
});

describeWithFiles(tutorial('tutorial-mlns'))("Alchemy's tutorial", () => {
  const [program, data] = ['mlns', 'data'].map(
    (kind) => (name) => tutorial(`tutorial-${kind}/${name}`),
  );

  test('a grammar is learned from twelve sentences, and parses another', async () => {
    const sentences = Array.from({ length: 12 }, (_, n) => data(`dogsandcats/s${n + 1}-train.db`));
    const query = ['-q', 'NP,VP,N,V,Det,Adj'];
    await mln(
      'learn',
      '-i',
      program('nlp/cfg.mln'),
      '-e',
      sentences.join(),
      '--separate',
      ...query,
      '-r',
      'cfg.mln',
    );
    const parse = await mln('map', '-i', 'cfg.mln', '-e', data('dogsandcats/s1-test.db'), ...query);
    for (const atom of ['N("1", "2")', 'V("2", "3")', 'NP("3", "5")', 'VP("2", "5")'])
      expect(parse).toContain(atom);
  });

  test('the ALARM network gives what variable elimination does', async () => {
    const files = ['-i', program('bayes-net/alarm.mln'), '-e', program('bayes-net/alarm-test.db')];
    const found = probabilitiesOf(await mln('marginal', ...files, '-q', 'CATECHOL,CVP'));
    expect(found['CATECHOL(CATECHOLHIGH)']).toBeCloseTo(0.8613, 2);
    expect(found['CVP(CVPLOW)']).toBeCloseTo(0.95, 2);
  });
});
