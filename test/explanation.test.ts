import { connect, select } from '#base/database';
import { Random } from '#base/random';
import {
  listChanges,
  measureAccuracy,
  measureSupervision,
  strongestFeatures,
} from '#review/evaluation';
import { explain } from '#review/explanation';
import { prepareSearch, search } from '#review/search';
import { databaseUrl, planApp } from '#store/project';
import { TestApp } from './support/app.js';

const random = new Random(3);
const tsv = (rows) => rows.map((row) => `${row.join('\t')}\n`).join('');
const range = (length) => Array.from({ length }, (_, at) => at);
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const sigmoid = (logOdds) => 1 / (1 + Math.exp(-logOdds));

const WORDS = ['cash', 'free-gift', 'hello', 'lunch', 'win'];
const mails = range(120).map((id) => {
  const words = range(random.below(5)).map(() => WORDS[random.below(WORDS.length)]);
  const votes = [
    words.includes('cash') && ['money', 1],
    words.includes('win') && ['prize', 1],
    words.includes('lunch') && ['food', -1],
    id % 5 === 0 && ['known sender', -1],
  ].filter(Boolean);
  return { id, words, votes };
});

// Nodes 0 to 6 are a tree, and 7 to 9 a loop. A factor is its weight, its nodes and its function.
const biases = range(10).map(() => Math.round(40 * random.next() - 20) / 10);
const implies = [
  [0, 1],
  [1, 0],
  [1, 2],
  [3, 1],
  [7, 8],
  [8, 9],
  [9, 7],
];
const FACTORS = [
  ...biases.map((bias, node) => [0.5 * bias, [node], (a) => (a ? 1 : -1)]),
  ...implies.map((nodes) => [1.5, nodes, (a, b) => (a ? (b ? 1 : -1) : 0)]),
  [0.8, [2, 4, 5], (a, b, c) => (a || !b || c ? 1 : -1)],
  [-1.1, [5, 6], (a, b) => (a === b ? 1 : -1)],
];

/** A node's log-odds, from every world. */
function logOddsOf(node, factors) {
  const mass = [0, 0];
  for (const world of range(2 ** biases.length)) {
    const holds = (at) => Boolean((world >> at) & 1);
    mass[+holds(node)] += Math.exp(
      sum(factors.map(([weight, nodes, value]) => weight * value(...nodes.map(holds)))),
    );
  }
  return Math.log(mass[1] / mass[0]);
}

const TAGS = ['noun', 'other', 'verb'];
const tokens = range(60).map((at) => {
  const tag = random.below(3);
  return [at, `w${random.next() < 0.8 ? tag : 3}`, at % 6 < 3 ? TAGS[tag] : '\\N'];
});

const app = new TestApp({
  'app.ddlog': `
    mail(id int). word(id int, word text). ballot(id int, rule text, vote int).
    spam?(id int).
    tally(id, SUM(vote)) :- ballot(id, _, vote).
    spam(id) :- mail(id).
    spam(id) = n > 0 :- tally(id, n), n != 0.
    @name("word") @weight(w) spam(id) :- word(id, w).
    @name("length") @weight("?") @feature_value(length(w) / 4.0) spam(id) :- word(id, w).
    @name("pair") @weight(w, id % 2) !spam(id) :- word(id, w), w = "hello".

    bias(node int, size float). edge(a int, b int). on?(node int).
    on(n) :- bias(n, _).
    @weight(0.5) @feature_value(size) on(n) :- bias(n, size).
    @weight(1.5) on(a) => on(b) :- edge(a, b).
    @weight(0.8) on(2) v !on(4) v on(5) :- TRUE.
    @weight(-1.1) on(5) = on(6) :- TRUE.

    token(at int, word text, truth text). tags(tag text). tag?(@key at int, tag text).
    tag(at, t) = t = truth :- token(at, _, truth), tags(t).
    @name("emits") @weight(w, t) tag(at, t) :- token(at, w, _).
    @name("follows") @weight(s, t) tag(at, s) ^ tag(at + 1, t) :- token(at, _, _), at % 6 < 5.
    @name("nouns") @weight(0.3) tag(at, "noun") :- TRUE.`,
  'deepdive.conf':
    'deepdive.calibration.holdout_fraction: 0.3\ndeepdive.sampler.sampler_args: "--sample_evidence"',
  'input/mail.tsv': tsv(mails.map(({ id }) => [id])),
  'input/word.tsv': tsv(mails.flatMap(({ id, words }) => words.map((word) => [id, word]))),
  'input/ballot.tsv': tsv(mails.flatMap(({ id, votes }) => votes.map((vote) => [id, ...vote]))),
  'input/bias.tsv': tsv(biases.map((bias, node) => [node, bias])),
  'input/edge.tsv': tsv(implies),
  'input/token.tsv': tsv(tokens),
  'input/tags.tsv': tsv(TAGS.map((tag) => [tag])),
});

let db, planned, weights;

const relationNamed = (name) => planned.program.relations.find((each) => each.name === name);
const why = (relation, key) => explain(db, planned, relationNamed(relation), key);

beforeAll(async () => {
  await app.ok('run');
  [db, planned] = [await connect(await databaseUrl(app.folder)), await planApp(app.folder)];
  const rows = await select(db, 'TABLE dd_inference_result_weights_mapping');
  weights = Object.fromEntries(rows.map(({ description, weight }) => [description, weight]));
  const held = 'dd_id IN (TABLE dd_graph_variables_holdout) AS held';
  for (const row of await select(db, `SELECT *, ${held} FROM spam_inference`))
    Object.assign(mails[row.id], row);
});

afterAll(() => db.end());

describe('an explanation', () => {
  test("of a fact with only unary factors has its weights, whose sum gives the sampler's probability", async () => {
    for (const { id, words, votes, expectation, held, dd_label } of mails.slice(0, 25)) {
      const { fact, reasons, logOdds, rest, role, supervision } = await why('spam', {
        id: `${id}`,
      });
      const weightOf = (word) =>
        weights[`word--${word}`] +
        (weights['length-'] * word.length) / 4 -
        (weights[`pair--${word}-${id % 2}`] ?? 0);
      expect(logOdds).toBeCloseTo(2 * sum(words.map(weightOf)), 9);
      expect(sigmoid(sum(reasons.map(({ push }) => push)))).toBeCloseTo(expectation, 6);
      expect([fact.probability, rest]).toEqual([expectation, null]);
      expect(role).toBe(dd_label === null ? 'query' : held ? 'held-out' : 'evidence');
      expect(supervision.map(({ rule, vote }) => [rule, vote]).sort()).toEqual(
        [...votes, ...(dd_label === null ? [] : [['line 6', dd_label ? 1 : -1]])].sort(),
      );
    }
  });

  test('gives each tie in a tree the push that taking it away would undo', async () => {
    for (const node of range(7)) {
      const { reasons, logOdds, rest } = await why('on', { node: `${node}` });
      const whole = logOddsOf(node, FACTORS);
      expect([logOdds, rest]).toEqual([expect.closeTo(whole, 4), null]);
      for (const { others, push } of reasons) {
        const scope = [node, ...others.map(({ key }) => Number(key.node))].sort().join();
        const without = FACTORS.filter(([, nodes]) => nodes.toSorted().join() !== scope);
        expect(push).toBeCloseTo(whole - logOddsOf(node, without), 4);
      }
    }
  });

  test('owns up to what a loop leaves unexplained', async () => {
    const { logOdds, rest } = await why('on', { node: '7' });
    expect(rest.cause).toBe('loops');
    expect(logOdds + rest.push).toBeCloseTo(logOddsOf(7, FACTORS), 4);
  });

  test('of a category in a chain adds up to its odds against the likeliest other', async () => {
    for (const at of ['0', '3', '10']) {
      for (const tag of TAGS) {
        const { fact, categories, rival, logOdds, reasons } = await why('tag', { at, tag });
        const other = categories.find(({ name }) => name !== tag);
        expect(rival).toBe(other.name);
        expect(logOdds).toBeCloseTo(Math.log(fact.probability / other.probability), 4);
        const feature = `${tokens[at][1]}-${tag}`;
        const own = reasons.find(({ factors }) => factors[0].feature === feature);
        expect(own.push).toBeCloseTo(weights[`emits--${feature}`], 9);
      }
    }
    const { fact, categories } = await why('tag', { at: '4' });
    expect(fact.key.tag).toBe(categories[0].name);
  });

  test('is printed by the command, which says what is wrong with a key', async () => {
    const { id, expectation } = mails.find(
      ({ words, dd_label }) => words.includes('cash') && dd_label,
    );
    const [printed, json, absent, unfit] = await Promise.all([
      app.ok('explain', `spam(${id})`),
      app.ok('explain', 'tag', 'at=3', '--json'),
      app.fails('explain', 'spam', '999'),
      app.fails('explain', 'spam', 'x'),
    ]);
    expect(printed.stdout).toContain(`which is a probability of ${expectation.toFixed(3)}`);
    expect(printed.stdout).toMatch(/\+\d\.\d{3} {2}word: cash \(weight \+[^]*\+1 {2}ballot: money/);
    expect(JSON.parse(json.stdout)).toEqual(await why('tag', { at: '3' }));
    expect(absent).toContain('spam has no fact');
    expect(unfit).toContain('that is no key of spam');
  });
});

describe('quality', () => {
  test('precision, recall and calibration are those of the labelled facts', async () => {
    const saved = 'SELECT id, id % 3 = 0 AS dd_verdict FROM mail WHERE id < 40';
    const { facts, truths } = await measureAccuracy(db, planned, relationNamed('spam'), saved);
    const labelled = (held) => mails.filter((mail) => mail.dd_label !== null && mail.held === held);
    const expected = {
      saved: mails.slice(0, 40).map((mail) => ({ ...mail, dd_label: mail.id % 3 === 0 })),
      'held-out': labelled(true),
      training: labelled(false),
    };
    expect([sum(facts), truths.map(({ name }) => name)]).toEqual([
      mails.length,
      Object.keys(expected),
    ]);
    for (const { name, curve, calibration } of truths) {
      const trues = (list) => list.filter(({ dd_label }) => dd_label).length;
      for (const { threshold, precision, recall } of curve) {
        const above = expected[name].filter(({ expectation }) => expectation >= threshold);
        expect(precision?.share ?? NaN).toBe(trues(above) / above.length);
        expect(recall.share).toBe(trues(above) / trues(expected[name]));
      }
      for (const { from, to, positives } of calibration)
        expect(positives).toBe(
          trues(expected[name].filter(({ expectation: p }) => p >= from && p < to)),
        );
    }
  });

  test("each rule's coverage, overlap and conflict are those of its votes", async () => {
    const { groups } = await measureSupervision(db, planned, relationNamed('spam'));
    expect(groups.map(({ origin, rules }) => [origin, rules.length])).toEqual([
      ['ballot', 4],
      ['spam', 1],
    ]);
    const count = (holds) => mails.filter(({ votes }) => holds(votes)).length;
    const isSplit = (votes) => new Set(votes.map(([, vote]) => vote)).size > 1;
    expect(groups[0]).toMatchObject({
      covered: count(({ length }) => length > 0),
      conflicts: count(isSplit),
    });
    for (const { rule, covered, overlaps, conflicts } of groups[0].rules) {
      const has = (votes) => votes.some(([name]) => name === rule);
      expect([covered, overlaps, conflicts]).toEqual([
        count(has),
        count((votes) => has(votes) && votes.length > 1),
        count((votes) => has(votes) && isSplit(votes)),
      ]);
    }
  });

  test('the strongest features are in order, and their searches find the facts that have them', async () => {
    const spam = relationNamed('spam');
    const { positive, negative } = await strongestFeatures(db, planned, spam, 20);
    const own = Object.entries(weights).filter(([name]) => /^(word|length|pair)-/.test(name));
    expect([...positive, ...negative.toReversed()].map(({ weight }) => weight)).toEqual(
      own.map(([, weight]) => weight).sort((a, b) => b - a),
    );
    await prepareSearch(db);
    for (const { rule, feature, facts, query } of [...positive, ...negative]) {
      if (rule === 'word')
        expect(facts).toBe(mails.filter(({ words }) => words.includes(feature)).length);
      const request = { q: query, above: 0, below: 1, limit: 1, offset: 0 };
      expect((await search(db, planned, spam, request)).total).toBe(facts);
    }
    const [best] = (await strongestFeatures(db, planned, relationNamed('tag'), 1)).positive;
    expect(best.positives).toBeGreaterThan(best.negatives);
  });
});

test('after an edit, an explanation says that it is outdated; after the run, changes are listed', async () => {
  app.write({
    'input/mail.tsv': `${app.read('input/mail.tsv')}500\n`,
    'input/word.tsv': `${app.read('input/word.tsv')}1\tcash\n`,
  });
  app.edit('deepdive.conf', '--sample_evidence', '-i 100');
  await app.ok('do', 'ground/factors/word');
  expect((await why('spam', { id: '1' })).rest).toMatchObject({ cause: 'outdated' });
  await app.ok('run');
  planned = await planApp(app.folder);
  const request = { above: 0, moved: 0.05, change: 'appeared', limit: 20, offset: 0 };
  expect(await listChanges(db, planned, relationNamed('spam'), request)).toMatchObject({
    first: false,
    counts: { appeared: 1, vanished: 0 },
    changes: [{ before: null, after: 0.5, fact: { key: { id: '500' }, probability: 0.5 } }],
  });
  const { id } = mails.find(({ dd_label, held }) => dd_label && !held);
  expect(await why('spam', { id: `${id}` })).toMatchObject({
    given: true,
    rest: null,
    fact: { probability: 1 },
  });
});
