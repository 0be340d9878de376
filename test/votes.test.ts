import { cpSync } from 'node:fs';
import { withConnection } from '#base/database';
import { Random } from '#base/random';
import { modelProbabilities } from '#store/grounding';
import { databaseUrl } from '#store/project';
import { TestApp } from './support/app.js';

const csv = (rows) => rows.map((row) => `${row.join()}\n`).join('');
const mean = (numbers) => numbers.reduce((sum, each) => sum + each, 0) / numbers.length;

async function probabilities(app, query = 'SELECT id, expectation FROM says_inference') {
  const rows = (await app.rows(query)).map((row) => row.split('\t'));
  return new Map(rows.map(([id, probability]) => [id, Number(probability)]));
}

const furthest = (a, b) => Math.max(...[...a].map(([id, p]) => Math.abs(p - b.get(id))));

function copyOf(app) {
  const copy = new TestApp();
  for (const name of ['app.ddlog', 'input', 'snapshot'].filter((each) => app.has(each)))
    cpSync(app.path(name), copy.path(name), { recursive: true });
  return copy;
}

describe('Boolean facts with planted voters, one of them copied', () => {
  const random = new Random(1);
  const [BASE_RATE, COVERAGE, WORD] = [0.3, 0.6, 0.75];
  const ACCURACIES = { good: 0.9, fair: 0.8, plain: 0.75, poor: 0.65 };
  const facts = Array.from({ length: 3000 }, (_, id) => {
    const truth = random.next() < BASE_RATE;
    const say = (accuracy) => (random.next() < accuracy === truth ? 1 : -1);
    const votes = Object.entries(ACCURACIES)
      .filter(() => random.next() < COVERAGE)
      .map(([voter, accuracy]) => ({ voter, accuracy, vote: say(accuracy) }));
    return { id, truth, votes, word: { accuracy: WORD, vote: say(WORD) } };
  });
  const posterior = (witnesses) => {
    const ratios = witnesses.map(({ accuracy, vote }) => (accuracy / (1 - accuracy)) ** vote);
    const odds = ratios.reduce((product, each) => product * each, BASE_RATE / (1 - BASE_RATE));
    return odds / (1 + odds);
  };
  const brier = (probabilityOf) => mean(facts.map((f) => (probabilityOf(f) - f.truth) ** 2));
  const brierOf = (found) => brier(({ id }) => found.get(String(id)));
  const votes = facts.flatMap(({ id, votes }) =>
    votes.flatMap(({ voter, vote }) =>
      (voter === 'poor' ? ['poor', 'poor-2', 'poor-3', 'poor-4'] : [voter]).map((name) => [
        id,
        vote,
        name,
      ]),
    ),
  );
  const app = new TestApp({
    'app.ddlog': `
      items(id int, word text).
      @votes("says") votes(id int, vote int, rule text).
      says?(id int).
      says(id) = NULL :- items(id, _).`,
    'input/items.csv': csv(facts.map(({ id, word }) => [id, word.vote > 0 ? 'yes' : 'no'])),
    'input/votes.csv': csv(votes),
  });
  const labelled = facts.slice(0, 200);
  const label = (rows, ...flags) => {
    app.write({ 'labels.csv': csv([['id', 'label'], ...rows]) });
    return app.ok('labels', 'import', 'says', 'labels.csv', ...flags);
  };
  const modelSays = (column) =>
    databaseUrl(app.folder)
      .then((url) =>
        withConnection(url, (db) =>
          modelProbabilities(db, { name: 'says', columns: [{ name: 'id' }] }),
        ),
      )
      .then((sql) => probabilities(app, `SELECT id, ${column} FROM (${sql}) AS r`));

  test('votes alone are a model, near the best possible', async () => {
    await app.ok('run');
    expect(brierOf(await probabilities(app))).toBeLessThan(1.15 * brier((f) => posterior(f.votes)));
  });

  test('repeated votes and abstentions change nothing, and a vote on no fact is named', async () => {
    const before = await probabilities(app);
    const more = [...votes.slice(0, 50), [1, 0, 'good'], [2, '', 'new'], [9999, 1, 'good']];
    app.write({ 'input/votes.csv': csv([...votes, ...more]) });
    expect((await app.ok('run')).stderr).toMatch(/warning: votes has 1 vote on no fact .*9999/);
    expect(await probabilities(app)).toEqual(before);
  });

  test('a feature that is trained on the votes adds to them', async () => {
    app.edit('app.ddlog', 'says?(id int).', 'says?(id int). @weight(w) says(id) :- items(id, w).');
    await app.ok('run');
    const found = brierOf(await probabilities(app));
    expect(found).toBeLessThan(brier((f) => posterior(f.votes)));
    expect(found).toBeLessThan(1.15 * brier((f) => posterior([...f.votes, f.word])));
  });

  test('shards give what the whole graph gives', async () => {
    const sharded = copyOf(app);
    sharded.write({ 'deepdive.conf': 'deepdive.sampler.shards: 2' });
    expect((await sharded.ok('run')).stderr).toMatch(/weights .*7 voters.*2 shards/);
    expect(furthest(await probabilities(sharded), await probabilities(app))).toBeLessThan(0.02);
  });

  test('saved labels move the weights with no rule, and no training', async () => {
    const before = await probabilities(app);
    await label(labelled.map(({ id, truth }) => [id, truth]));
    expect((await app.ok('run')).stderr).toMatch(/200 judged variables: rules trained as before/);
    const after = await probabilities(app);
    expect(labelled.map(({ id }) => after.get(String(id)))).toEqual(labelled.map((f) => +f.truth));
    expect(after.get('2000')).not.toBe(before.get('2000'));
    expect(await app.tasksDone('run')).toEqual([]);
  });

  test("a fact's own label has no part in the probability that it is evaluated by", async () => {
    const [unseen, model] = [await modelSays('dd_unseen'), await modelSays('dd_model')];
    await label([[7, !facts[7].truth]], '--replace');
    await app.ok('run');
    expect((await modelSays('dd_unseen')).get('7')).toBeCloseTo(unseen.get('7'), 8);
    expect((await modelSays('dd_model')).get('7')).not.toBeCloseTo(model.get('7'), 8);
  });

  test('kept weights give the same probabilities, and remember which labels they saw', async () => {
    const [before, unseen] = [await probabilities(app), await modelSays('dd_unseen')];
    await app.ok('model', 'weights', 'keep', 'trained');
    await app.ok('model', 'weights', 'reuse', 'trained');
    await app.ok('run');
    expect(furthest(await probabilities(app), before)).toBeLessThan(1e-9);
    expect(furthest(await modelSays('dd_unseen'), unseen)).toBeLessThan(1e-9);
  });

  test('under kept weights, a new vote and a new label infer just their facts', async () => {
    const before = await probabilities(app);
    const silent = facts.findLast((fact) => fact.votes.length === 0).id;
    app.write({ 'input/votes.csv': `${app.read('input/votes.csv')}${silent},1,good\n` });
    await label([[500, false]]);
    expect((await app.ok('run')).stderr).toContain('2 touched variables');
    const after = await probabilities(app);
    expect([...after.keys()].filter((id) => after.get(id) !== before.get(id)).sort()).toEqual(
      ['500', String(silent)].sort(),
    );
    expect(after.get(String(silent))).toBeGreaterThan(before.get(String(silent)));
  });
});

describe('categories in a chain, with voters that each know one', () => {
  const random = new Random(2);
  const TAGS = ['red', 'green', 'blue'];
  const pick = () => TAGS[Math.floor(3 * random.next())];
  const truths = [];
  for (let id = 0; id < 900; id++)
    truths.push(id % 10 > 0 && random.next() < 0.85 ? truths[id - 1] : pick());
  const votes = truths.flatMap((truth, id) =>
    TAGS.flatMap((tag) =>
      ['a', 'b']
        .filter(() => random.next() < (tag === truth ? 0.5 : 0.05))
        .map((name) => [id, tag, 'true', `${tag}-${name}`]),
    ),
  );
  const app = new TestApp({
    'app.ddlog': `
      items(id int). tags(label text).
      @votes("tag") votes(id int, label text, vote boolean, rule text).
      tag?(@key id int, label text).
      tag(id, t) = NULL :- items(id), tags(t).`,
    'input/items.csv': csv(truths.map((_, id) => [id])),
    'input/tags.csv': csv(TAGS.map((tag) => [tag])),
    'input/votes.csv': csv(votes),
  });
  const read = () => probabilities(app, `SELECT id || label, expectation FROM tag_inference`);
  const loss = async () => {
    const found = await read();
    return mean(truths.map((truth, id) => -Math.log(found.get(id + truth))));
  };

  test('a rule between neighbours is trained on the votes, and improves on them', async () => {
    await app.ok('run');
    const alone = await loss();
    expect(alone).toBeLessThan(0.6);
    const rule =
      '@weight(s, t) tag(a, s) ^ tag(b, t) :- items(a), items(b), b = a + 1, b % 10 > 0.';
    app.write({ 'app.ddlog': `${app.read('app.ddlog')}\n${rule}` });
    await app.ok('run');
    expect(await loss()).toBeLessThan(0.85 * alone);
  });

  test('an accepted category leaves its rivals nothing, and a rejected one gives them its share', async () => {
    app.write({
      'labels.csv': 'id,label,dd_label\n1,red,true\n15,red,false\n30,red,true\n30,blue,true\n',
    });
    await app.ok('labels', 'import', 'tag', 'labels.csv');
    expect((await app.ok('run')).stderr).toContain('warning: 2 facts, such as tag [30, "blue"]');
    const found = await read();
    expect(TAGS.map((tag) => found.get(`1${tag}`))).toEqual([1, 0, 0]);
    expect(found.get('15red')).toBe(0);
    expect(found.get('15green') + found.get('15blue')).toBeCloseTo(1, 9);
  });
});

describe('a verdict in an app with no votes', () => {
  const app = new TestApp({
    'app.ddlog': `
      says?(id int).
      says(id) = NULL :- items(id).
      items(id int).
      @weight(1) says(id) :- items(id).
      @weight(2) says(a) = says(b) :- items(a), items(b), a = 1, b = 2.`,
    'input/items.csv': '1\n2\n3\n',
  });
  const label = (text) => {
    app.write({ 'labels.csv': `id,label\n${text}\n` });
    return app.ok('labels', 'import', 'says', 'labels.csv', '--replace');
  };
  const sigmoid = (x) => 1 / (1 + Math.exp(-x));
  let before;

  test('outranks the model, and is passed on to the facts that are tied to it', async () => {
    await app.ok('run');
    before = await probabilities(app);
    await label('1,false');
    expect((await app.ok('run')).stderr).toContain('2 touched variables');
    const after = await probabilities(app);
    expect(after.get('1')).toBe(0);
    expect(after.get('2')).toBeCloseTo(sigmoid(2 - 4), 6);
    expect(after.get('3')).toBe(before.get('3'));
    await app.ok('do', 'map');
    expect(await app.rows('says_map')).toEqual(['3']);
  });

  test('gives way to the model again once it is withdrawn', async () => {
    await label('1,unsure');
    await app.ok('run');
    expect(await probabilities(app)).toEqual(before);
  });

  test('outranks a hard rule', async () => {
    app.edit('app.ddlog', '@weight(2)', '@hard');
    await label('1,false\n2,true');
    expect((await app.ok('run')).stderr).toMatch(/warning: the rules cannot hold .* says \[\d\]/);
    const after = await probabilities(app);
    expect([after.get('1'), after.get('2')]).toEqual([0, 1]);
  });
});
