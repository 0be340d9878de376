import { cpSync, renameSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { connect, embeddedUrl, select, withConnection } from '#base/database';
import { Random } from '#base/random';
import { measureSupervision, strongestFeatures } from '#review/evaluation';
import { explain } from '#review/explanation';
import { drawSample, labelledFacts, readItems, readSamples, saveLabel } from '#review/labelling';
import { exportRows, search } from '#review/search';
import { databaseUrl, planApp } from '#store/project';
import { TestApp } from './support/app.js';

const csv = (rows) => rows.map((row) => `${row.join()}\n`).join('');
const sigmoid = (x) => 1 / (1 + Math.exp(-x));

/** Connects to an app for the tests of a `describe`, after its first run. */
function opened(app) {
  const session = {
    relation: (name) => session.planned.program.relations.find((each) => each.name === name),
    judge: (subject, key, verdict) => saveLabel(session.db, subject, { key, verdict }),
    explain: (name, key) => explain(session.db, session.planned, session.relation(name), key),
    async run() {
      const { stderr } = await app.ok('run');
      session.planned = await planApp(app.folder);
      return stderr;
    },
  };
  beforeAll(async () => {
    session.firstRun = await session.run();
    session.db = await connect(await databaseUrl(app.folder));
  });
  afterAll(() => session.db.end());
  return session;
}

describe('a verdict', () => {
  const app = new TestApp({
    'app.ddlog': `
      items(@references("says") id int, rule boolean).
      says?(id int).
      says(id) = r :- items(id, r).
      @weight(1.5) @feature_value(3 - id) says(id) :- items(id, _).
      @labels("says") judged(id int, label boolean).
      says(id) = l :- judged(id, l), id > 5.

      tags(name text, size int).
      tag?(@key word text, name text).
      tag("w", t) = NULL :- tags(t, _).
      tag("x", t) = (t = "blue") :- tags(t, _).
      @weight(1) @feature_value(n) tag(w, t) :- tag(w, t), tags(t, n).
      @labels("tag") tagged(word text, name text, label boolean).
      tag("x", t) = l :- tagged("x", t, l).`,
    'input/items.csv': '1,\n2,\n4,\n5,\n6,false\n',
    'input/tags.csv': 'red,3\ngreen,2\nblue,1\n',
  });
  const session = opened(app);
  const { judge } = session;
  const request = (more) => ({ q: '', above: 0, below: 1, limit: 20, offset: 0, ...more });
  const find = (name, more) =>
    search(session.db, session.planned, session.relation(name), request(more));
  const shown = async (name, more) =>
    (await find(name, more)).hits.map(({ values, probability }) => [values.at(-1), probability]);
  const ids = async (more) => (await find('says', more)).hits.map(({ values }) => values[0]);
  const near = (value) => expect.closeTo(value, 9);

  test('has checked nothing at first, as a run and `status` say', async () => {
    const line = /^The probabilities have not been checked .*`deepdive labels draw says`/m;
    expect(session.firstRun).toMatch(line);
    expect((await app.ok('status')).stderr).toMatch(line);
  });

  test('stands at once in filters, order, facets and exports', async () => {
    await judge('says', { id: '1' }, 'incorrect');
    await judge('says', { id: '5' }, 'correct');
    await judge('says', { id: '2' }, 'unsure');
    expect(await shown('says', { above: 0.9 })).toEqual([
      ['5', 1],
      ['2', near(sigmoid(3))],
    ]);
    expect(await ids({ q: 'expectation>0.99' })).toEqual(['5']);
    expect(await ids({ q: 'dd_verdict=incorrect' })).toEqual(['1']);
    expect(await shown('items', { q: 'expectation>0.99 id=1' })).toEqual([]);
    const { histogram, facets } = await find('says');
    expect([histogram[0], histogram[19]]).toEqual([3, 2]);
    expect(facets.find(({ field }) => field === 'dd_verdict').values).toHaveLength(4);
    let exported;
    const wanted = request({ above: 0.99, format: 'csv' });
    await exportRows(
      session.db,
      session.planned,
      session.relation('says'),
      wanted,
      async (bytes) => {
        exported = await text(bytes);
      },
    );
    expect(exported).toBe('id,dd_label,expectation\n5,,1\n');
  });

  test('leaves the other categories what a run will give them', async () => {
    await judge('tag', { word: 'w', name: 'red' }, 'incorrect');
    const expected = [
      ['green', near(sigmoid(1))],
      ['blue', near(sigmoid(-1))],
      ['red', 0],
    ];
    expect(await shown('tag', { q: 'word=w' })).toEqual(expected);
    const { fact, model } = await session.explain('tag', { word: 'w' });
    expect(fact.key.name).toBe('green');
    expect(model).toBeCloseTo(1 / (Math.E + 1 + 1 / Math.E), 9);
    expect(await session.run()).toMatch(/checked against .*2 labels of says, 1 label of tag/);
    expect(await shown('tag', { q: 'word=w' })).toEqual(expected);
    await judge('tag', { word: 'w', name: 'blue' }, 'correct');
    expect(await shown('tag', { q: 'word=w', above: 1e-9 })).toEqual([['blue', 1]]);
  });

  test('is explained beside what the model alone gave, to which the reasons add up', async () => {
    const explanation = await session.explain('says', { id: '1' });
    expect(explanation).toMatchObject({
      fact: { probability: 0, verdict: 'incorrect', label: null },
      model: near(sigmoid(6)),
      logOdds: near(6),
      rest: null,
    });
    expect((await app.ok('explain', 'says', '1')).stdout).toMatch(
      /you said incorrect.*\nYour verdict stands. The model alone gave 0.998/,
    );
  });

  test("gives way at once to the model's probability when it is withdrawn", async () => {
    await judge('says', { id: '1' }, null);
    expect(await shown('says', { above: 0.99, below: 0.999 })).toEqual([['1', near(sigmoid(6))]]);
    expect(await session.explain('says', { id: '1' })).toMatchObject({ model: null, rest: null });
  });

  test('is told from what rules say, and a run warns where a rule overrules it', async () => {
    await judge('says', { id: '6' }, 'correct');
    await judge('tag', { word: 'x', name: 'red' }, 'correct');
    const output = await session.run();
    expect(output).toMatch(/warning: another rule overrules 1 label from judged .*"id":"6"/);
    expect(output).toMatch(/warning: another rule overrules 1 label from tagged .*"name":"red"/);
    expect((await app.ok('search', 'find', 'says', 'id=6')).stdout).toBe(
      '1.000 says("6")\n      (you said correct; rules say false)\n',
    );
  });

  test('breaks nothing if its key no longer fits its type, and can be set aside', async () => {
    await judge('says', { id: 'six' }, 'correct');
    expect(await ids({ above: 1 })).toHaveLength(2);
    const facts = await labelledFacts(session.db, session.relation('says'));
    expect(await select(session.db, facts)).toHaveLength(3);
    const output = await session.run();
    expect(output).toContain('judged leaves out 1 label whose key does not fit');
    expect(output).toMatch(/says has no fact for 1 saved label, such as {"id":"six"}\n.*export/);
    await app.ok('labels', 'move', 'says', 'task:old-says', '--unmatched');
    expect(await app.rows(`SELECT key FROM dd_labels WHERE subject = 'task:old-says'`)).toEqual([
      '{"id": "six"}',
    ]);
  });
});

describe('labels', () => {
  const program = (name, columns) => `
    pairs(a int, b text).
    ${name}?(${columns}).
    ${name}(a, b) = NULL :- pairs(a, b).
    @weight(1) ${name}(a, b) :- pairs(a, b).`;
  const app = new TestApp({
    'app.ddlog': program('likes', 'who int, what text'),
    'input/pairs.csv': '1,tea\n2,jam\n3,tea\n',
  });
  const session = opened(app);
  const saved = (of = app) => of.rows('SELECT subject, key, verdict, note FROM dd_labels');
  const MOVED = [
    'loves\t{"food": "jam", "person": "2"}\tcorrect\t',
    'loves\t{"food": "tea", "person": "1"}\tincorrect\tno',
    'recall:loves\t{"doc": "d"}\tcorrect\t',
  ];

  test('that a rename leaves behind get a warning, with the command that moves them', async () => {
    const { db, planned, judge } = session;
    const draw = { strategy: 'random', size: 3, threshold: 0.5 };
    await drawSample(db, planned.program, session.relation('likes'), draw);
    await saveLabel(db, 'likes', {
      key: { who: '1', what: 'tea' },
      verdict: 'incorrect',
      note: 'no',
    });
    await judge('likes', { who: '2', what: 'jam' }, 'correct');
    await judge('recall:likes', { doc: 'd' }, 'correct');
    app.write({ 'app.ddlog': program('loves', 'person int, food text') });
    expect(await session.run()).toMatch(
      /warning: .* no variable relation likes.*\n.*`deepdive labels move likes loves who=person what=food`/,
    );
  });

  test('are not moved at all if one would be overwritten, or the columns do not fit', async () => {
    await session.judge('loves', { person: '1', food: 'tea' }, 'correct');
    const before = await saved();
    expect(await app.fails('labels', 'move', 'likes', 'loves')).toMatch(/overwritten[^]*--replace/);
    expect(await app.fails('labels', 'move', 'likes', 'loves', 'who=food', 'what=food')).toContain(
      'a fact of loves is named by (person, food)',
    );
    expect(await saved()).toEqual(before);
  });

  test('move with their samples and their recall labels', async () => {
    await app.ok('labels', 'move', 'likes', 'loves', '--replace');
    expect(await saved()).toEqual(MOVED);
    const [{ id, subject, relation, states }] = await readSamples(session.db);
    expect([subject, relation, [...states].sort().join('')]).toEqual(['loves', 'loves', '-ci']);
    const [{ fields }] = await readItems(session.db, id, { offset: 0, limit: 1 });
    expect(fields.map(([name]) => name)).toEqual(['person', 'food']);
  });

  test('move to a renamed column of the same relation', async () => {
    app.write({ 'app.ddlog': program('loves', 'person int, dish text') });
    expect((await app.ok('status')).stderr).toContain(
      '`deepdive labels move loves loves food=dish`',
    );
    await app.ok('labels', 'move', 'loves', 'loves', 'food=dish');
    expect(await saved()).toEqual(MOVED.map((row) => row.replace('food', 'dish')));
  });

  const copy = new TestApp();

  test('go with a copy of the folder, samples too', async () => {
    cpSync(app.folder, copy.folder, { recursive: true });
    const { stderr } = await copy.ok('run');
    expect(stderr).toContain('Brought 3 labels');
    expect(stderr).not.toContain('warning');
    expect(await copy.rows('SELECT person FROM loves_inference WHERE expectation = 0')).toEqual([
      '1',
    ]);
    expect(await copy.rows('SELECT count(*) FROM dd_labelling.items')).toEqual(['3']);
  });

  test('that were withdrawn do not come back from an older copy', async () => {
    const older = app.read('.deepdive/labels.json');
    await session.judge('loves', { person: '2', dish: 'jam' }, null);
    await app.ok('labels', 'list');
    app.write({ '.deepdive/labels.json': older });
    await app.ok('labels', 'list');
    expect(await saved()).toHaveLength(2);
  });

  test('that two copies were given apart are all kept when one returns', async () => {
    const [mine, theirs] = [{ doc: 'mine' }, { doc: 'theirs' }];
    const other = new TestApp();
    cpSync(app.folder, other.folder, { recursive: true });
    await other.ok('labels', 'list');
    await withConnection(await databaseUrl(other.folder), async (db) => {
      await saveLabel(db, 'recall:loves', { key: theirs, verdict: 'correct' });
      await saveLabel(db, 'recall:loves', { key: { doc: 'd' }, verdict: null });
    });
    await other.ok('labels', 'list');
    await session.judge('recall:loves', mine, 'correct');
    await app.ok('labels', 'list');
    app.write({ '.deepdive/labels.json': other.read('.deepdive/labels.json') });
    expect((await app.ok('labels', 'list')).stderr).toMatch(
      /Brought 1 label .*\nwarning: .* keeps 1 label withdrawn .*"d"/,
    );
    expect(await app.rows(`SELECT key ->> 'doc' FROM dd_labels WHERE key ? 'doc'`)).toEqual([
      'd',
      'mine',
      'theirs',
    ]);
  });

  const dropDatabaseOf = async (of) => {
    const { database } = JSON.parse(of.read('.deepdive/database.json'));
    await withConnection(await embeddedUrl('postgres'), (db) =>
      db.query(`DROP DATABASE "${database}" WITH (FORCE)`),
    );
  };

  test('outlive their database, straight after an import', async () => {
    copy.write({ 'new.csv': 'person,dish,label\n3,tea,yes\n' });
    await copy.ok('labels', 'import', 'loves', 'new.csv');
    await dropDatabaseOf(copy);
    expect((await copy.ok('status')).stderr).toContain('Brought 4 labels');
  });

  test('are not sent unasked to a database that db.url names', async () => {
    const env = { DEEPDIVE_DB_URL: await embeddedUrl('without_the_labels') };
    expect((await copy.ok('status', { env })).stderr).toMatch(
      /warning: this database lacks the 3 labels of loves.*\n.*labels export loves/,
    );
    const whole = copy.read('.deepdive/labels.json');
    copy.write({ '.deepdive/labels.json': whole.slice(0, 50) });
    expect((await copy.ok('status', { env })).stderr).toMatch(/warning: .*labels.json is damaged/);
    copy.write({ '.deepdive/labels.json': whole });
  });

  test('stay with a renamed folder, though another app takes its old place', async () => {
    const [old, url] = [copy.folder, await databaseUrl(copy.folder)];
    renameSync(old, (copy.folder += ' renamed'));
    cpSync(copy.path('app.ddlog'), `${old}/app.ddlog`);
    await databaseUrl(old);
    expect(await databaseUrl(copy.folder)).toBe(url);
  });

  test('of a folder from release 0.1, which has no copy of them, get a warning', async () => {
    const { version, database, folder } = JSON.parse(copy.read('.deepdive/database.json'));
    copy.write({ '.deepdive/database.json': JSON.stringify({ version, database, folder }) });
    copy.remove('.deepdive/labels.json');
    await dropDatabaseOf(copy);
    expect((await copy.ok('status')).stderr).toMatch(/warning: .*earlier database.*labels/);
  });
});

describe('voters', () => {
  const random = new Random(3);
  const TAGS = ['red', 'green', 'blue'];
  const ACCURACIES = { good: 0.9, 'so-so': 0.75, poor: 0.6 };
  const [votes, tagVotes] = [[], []];
  for (let id = 0; id < 200; id++) {
    const truth = random.below(3);
    for (const [voter, accuracy] of Object.entries(ACCURACIES)) {
      const said = random.next() < accuracy ? truth : (truth + 1 + random.below(2)) % 3;
      votes.push([id, said === 0 ? 2 : -1, voter]);
      tagVotes.push([id, TAGS[said], true, voter]);
    }
  }
  const app = new TestApp({
    'app.ddlog': `
      items(id int). tags(name text).
      @votes("says") votes(id int, vote int, rule text).
      says?(id int).
      says(id) = NULL :- items(id).
      @weight(id % 2) says(id) :- items(id).
      @votes("tag") tag_votes(id int, name text, vote boolean, rule text).
      tag?(@key id int, name text).
      tag(id, t) = NULL :- items(id), tags(t).`,
    'input/items.csv': csv(Array.from({ length: 200 }, (_, id) => [id])),
    'input/tags.csv': csv(TAGS.map((tag) => [tag])),
    'input/votes.csv': csv([...votes, ...votes.slice(0, 9)]),
    'input/tag_votes.csv': csv(tagVotes),
  });
  const session = opened(app);
  const accuracies = async (name) => {
    const { groups } = await measureSupervision(
      session.db,
      session.planned,
      session.relation(name),
    );
    return Object.fromEntries(groups[0].rules.map(({ rule, accuracy }) => [rule, accuracy]));
  };
  const meanOver = (rows, voter, probabilityOf) =>
    rows.filter((row) => row.at(-1) === voter).reduce((sum, row) => sum + probabilityOf(row), 0) /
    200;

  test('are as accurate as the facts are likely to be what they said', async () => {
    const says = await select(
      session.db,
      'SELECT expectation AS p FROM says_inference ORDER BY id',
    );
    const tags = await select(session.db, 'TABLE tag_inference');
    const [ofSays, ofTags] = [await accuracies('says'), await accuracies('tag')];
    for (const voter of Object.keys(ACCURACIES)) {
      const asSaid = ([id, vote]) => (vote > 0 ? says[id].p : 1 - says[id].p);
      const asTagged = ([id, name]) => tags.find((t) => t.id === id && t.name === name).expectation;
      expect(ofSays[voter]).toBeCloseTo(meanOver(votes, voter, asSaid), 9);
      expect(ofTags[voter]).toBeCloseTo(meanOver(tagVotes, voter, asTagged), 9);
    }
  });

  test('are one reason each, in plain words, and the reasons add up', async () => {
    const [id] = tagVotes.find(([, name], at) => at % 3 === 0 && name !== tagVotes[at + 1][1]);
    const own = (rows) => rows.filter(([each]) => each === id);
    const key = { id: String(id), name: own(tagVotes)[0][1] };
    const tag = await session.explain('tag', key);
    expect(tag.reasons.map(({ wording }) => wording).sort()).toEqual([
      'the base rate',
      ...own(tagVotes)
        .map(([, name, , voter]) => `voter "${voter}" votes for ${name === key.name ? 'it' : name}`)
        .sort(),
    ]);
    expect(tag).toMatchObject({ rest: null, rules: [] });
    const { stdout } = await app.ok('explain', 'says', String(id));
    const side = own(votes)[1][1] > 0 ? 'for' : 'against';
    const accuracy = (await accuracies('says'))['so-so'].toFixed(2);
    expect(stdout).toContain(`voter "so-so" votes ${side} it (learned accuracy ${accuracy})`);
    expect(stdout).not.toMatch(/the rest|base_rate|votes\.votes/);
  });

  test('are not listed as features', async () => {
    const features = await strongestFeatures(
      session.db,
      session.planned,
      session.relation('says'),
      9,
    );
    expect(features.learned).toBe(2);
  });
});
