import { text } from 'node:stream/consumers';
import { connect, select } from '#base/database';
import { Random } from '#base/random';
import { exportRows, search } from '#review/search';
import { databaseUrl, planApp } from '#store/project';
import { TestApp } from './support/app.js';

const random = new Random(7);
const any = (items) => items[random.below(items.length)];
const NAMES = ['Ann', 'Bo', 'Cy', 'Di', 'Eve', 'Flo', 'Gus', 'Hal'];
const RARE = ['wife', 'wine', 'winter', 'husband', 'sister', 'met', 'left', 'sang', 'paid', 'ran'];
const RULES = ['near', 'far', 'said "so"'];

// Over 20,000 lines have "the", which makes it too common to list from the index.
const lines = Array.from({ length: 26_000 }, (_, n) => {
  const words = [any(RARE), random.next() < 0.9 ? 'the' : 'a', any(RARE), `w${random.below(400)}`];
  return { doc: `d${n >> 3}`, n: n & 7, words };
});
const facts = lines
  .filter((_, at) => at % 6 === 0)
  .map((line, id) => ({
    id,
    line,
    who: any(NAMES),
    rules: RULES.filter(() => random.next() < 0.3),
  }));
const tsv = (rows) => rows.map((row) => `${row.join('\t')}\n`).join('');

const app = new TestApp({
  'app.ddlog': `
    @source line(@key doc text, @key n int, @searchable content text).
    mention(@key id int, @references("line") doc text, @references("line") n int, @searchable who text).
    vote(@references("good") id int, @navigable rule text).
    @extraction good?(@references("mention") id int).
    good(id) :- mention(id, _, _, _).
    @weight(0.1) @feature_value(id % 23 - 11) good(id) :- mention(id, _, _, _).

    @source note(@key id int, @searchable body text, @searchable @navigable tags text[], @searchable extra json).
    plain(name text, size int).`,
  'input/line.tsv': tsv(lines.map(({ doc, n, words }) => [doc, n, words.join(' ')])),
  'input/mention.tsv': tsv(facts.map(({ id, line, who }) => [id, line.doc, line.n, who])),
  'input/vote.tsv': tsv(facts.flatMap(({ id, rules }) => rules.map((rule) => [id, rule]))),
  'input/note.tsj': tsv(
    [
      [1, 'Beyoncé and/or <b title="Zoë">ÉMILE</b> O’Neil', ['red', 'dark blue'], null],
      [2, '=HYPERLINK("x") 東京都に行く', ['red'], { said: 'line\nbreak' }],
    ].map((row) => row.map((value) => JSON.stringify(value))),
  ),
  'input/plain.tsv': '100% wool\t3\n100 wool\t10\n\\N\t7\n',
});

let db, planned;

const relationNamed = (name) => planned.program.relations.find((each) => each.name === name);
const request = (q, more) => ({ q, above: 0, below: 1, limit: 20, offset: 0, ...more });
const find = (relation, q, more) => search(db, planned, relationNamed(relation), request(q, more));
const firstValues = async (...args) => (await find(...args)).hits.map(({ values }) => values[0]);
const indexes = async () =>
  (await select(db, `SELECT FROM pg_indexes WHERE indexname LIKE 'dd_search%'`)).length;

beforeAll(async () => {
  await app.ok('run');
  await app.ok('search', 'update');
  [db, planned] = [await connect(await databaseUrl(app.folder)), await planApp(app.folder)];
  for (const { id, expectation } of await select(db, 'TABLE good_inference'))
    facts[id].probability = expectation;
});

afterAll(() => db.end());

/** A term, and whether a fact has it. */
function randomTerm() {
  const wordsOf = ({ line, who }) => [...line.words, who.toLowerCase()];
  const word = any([any(RARE), any(NAMES), 'the', 'the', `w${random.below(400)}`]);
  const [name, rule, phrase, n] = [any(NAMES), any(RULES), `${any(RARE)} the`, random.below(8)];
  const [text, holds] = any([
    [word, (fact) => wordsOf(fact).includes(word.toLowerCase())],
    [word, (fact) => wordsOf(fact).includes(word.toLowerCase())],
    ['win*', (fact) => wordsOf(fact).some((each) => each.startsWith('win'))],
    [`"${phrase}"`, ({ line }) => line.words.join(' ').includes(phrase)],
    [`who:${name}`, ({ who }) => who === name],
    [`rule=${JSON.stringify(rule)}`, ({ rules }) => rules.includes(rule)],
    [`line.n>${n}`, ({ line }) => line.n > n],
  ]);
  return random.next() < 0.2 ? [`-${text}`, (fact) => !holds(fact)] : [text, holds];
}

test('random queries find the facts that reading every one does, the likeliest first', async () => {
  const counts = new Set();
  for (let trial = 0; trial < 24; trial++) {
    const several = (most, make) => Array.from({ length: 1 + random.below(most) }, make);
    const clauses = several(3, () => several(random.next() < 0.3 ? 2 : 1, randomTerm));
    if (trial < 2) clauses.length = 0;
    if (trial % 4 === 0) clauses.push([['the', ({ line }) => line.words.includes('the')]]);
    const q = clauses.map((terms) => terms.map(([text]) => text).join(' OR ')).join(' ');
    const [above, offset] = [any([0, 0, 0.7]), any([0, 0, 20])];
    const expected = facts
      .filter((fact) => clauses.every((terms) => terms.some(([, holds]) => holds(fact))))
      .filter(({ probability }) => probability >= above)
      .sort((a, b) => b.probability - a.probability);
    const { hits, total, count, facets, estimated } = await find('good', q, { above, offset });
    const found = hits.map(({ key }) => facts[key.id]);
    const probabilities = (list) => ({ q, page: list.map(({ probability }) => probability) });
    expect(probabilities(found)).toEqual(probabilities(expected.slice(offset, offset + 20)));
    expect({ q, strays: found.filter((fact) => !expected.includes(fact)) }).toEqual({
      q,
      strays: [],
    });
    expect(Math.abs(total - expected.length)).toBeLessThanOrEqual(
      count === 'exact' ? 0 : 0.3 * total,
    );
    for (const { value, count } of facets.find(({ field }) => field === 'rule')?.values ?? []) {
      const actual = expected.filter(({ rules }) => rules.includes(value)).length;
      expect(Math.abs(count - actual)).toBeLessThanOrEqual(estimated ? 0.2 * total : 0);
    }
    counts.add(count);
  }
  expect([...counts].sort()).toEqual(['estimated', 'exact']);
});

test("a fact's passage, facets and links lead to the rows that they name", async () => {
  const { hits, facets } = await find('good', 'w17');
  const [{ key, passages, links }] = hits;
  const { line } = facts[key.id];
  const [{ text, matches, relation, query }] = passages;
  expect(text).toBe(line.words.join(' '));
  expect(matches.map(({ begin, end }) => text.slice(begin, end))).toEqual(['w17']);
  const [source, ...others] = (await find(relation, query)).hits;
  expect([source.key, others]).toEqual([{ doc: line.doc, n: `${line.n}` }, []]);
  expect(
    await firstValues('good', source.links.find(({ title }) => title === 'good').query),
  ).toEqual([key.id]);
  expect(links.map(({ title }) => title)).toEqual(['mention', 'vote']);
  for (const { clause, count } of facets.flatMap(({ values }) => values))
    expect((await find('good', `w17 ${clause}`)).total).toBe(count);
});

test.each([
  ['beyonce ZOE émile', ['1']],
  ['or title neil', ['1']],
  [`"o'neil" "dark blue"`, ['1']],
  ['"blue dark"', []],
  ['東京', ['2']],
  ['京東', []],
  ['break', ['2']],
  ['tags=red & -tags="dark blue"', ['2']],
  [`'); DROP TABLE note; -- \\`, []],
])('words are found whatever their case, accents and punctuation: %s', async (q, ids) => {
  expect(await firstValues('note', q)).toEqual(ids);
});

test('a table without annotations is searched by substring, and sorted', async () => {
  expect(await firstValues('plain', '0%')).toEqual(['100% wool']);
  expect(await firstValues('plain', '-name:%', { sort: '-size' })).toEqual(['100 wool', null]);
  expect(await firstValues('plain', 'size>5 name=null')).toEqual([null]);
  expect(await find('line', 'the')).toMatchObject({ total: 10_000, count: 'least' });
});

test.each([
  ['plain', 'siez=3', {}, /no field siez/],
  ['plain', 'size>big', {}, /cannot search for that: .*integer.*big/],
  ['plain', '', { sort: 'nmae' }, /no column nmae/],
  ['plain', '', { above: 0.5 }, /has no probabilities/],
  ['good', 'dd_weight=none--x', {}, /no rule none/],
])('a bad search of %s is refused: %s %j', async (relation, q, more, message) => {
  await expect(find(relation, q, more)).rejects.toMatchObject({
    name: 'UserError',
    message: expect.stringMatching(message),
  });
});

test('an export has every match with its text, and no formula', async () => {
  const exported = async (relation, q) => {
    let csv;
    const write = async (bytes) => void (csv = await text(bytes));
    await exportRows(db, planned, relationNamed(relation), request(q, { format: 'csv' }), write);
    return csv.trimEnd().split('\n');
  };
  const [header, ...rows] = await exported('good', 'Ann the');
  expect(header).toBe('id,dd_label,expectation,who,content');
  expect(rows).toHaveLength(
    facts.filter(({ who, line }) => who === 'Ann' && line.words.includes('the')).length,
  );
  expect((await exported('note', 'id=2'))[1]).toMatch(/^2,"'=HYPERLINK/);
});

test('the indexes refuse no row: not a huge text, a huge word, or JSON that is no text', async () => {
  const huge = `first ${'x'.repeat(5000)} ${Array.from({ length: 130_000 }, (_, n) => `many${n}`).join(' ')}`;
  await db.query(`INSERT INTO note VALUES (3, $1, '{NULL}', $2)`, [
    huge,
    '["\\u0000 \\ud800 caf\\u00e9 \\\\u12"]',
  ]);
  expect(await firstValues('note', 'first many50000 cafe')).toEqual(['3']);
});

test("a user's view in a relation's place is searched too", async () => {
  await db.query(`DROP TABLE note; CREATE VIEW note AS
    SELECT n AS id, 'note ' || n AS body, ARRAY['even ' || (n % 2 = 0)] AS tags, NULL::json AS extra
    FROM generate_series(1, 5) AS n`);
  const { hits, facets } = await find('note', 'note -3', { sort: '-id', limit: 2 });
  expect(hits.map(({ passages }) => passages[0].text)).toEqual(['note 5', 'note 4']);
  expect(facets[0].values.map(({ count }) => count)).toEqual([2, 2]);
  await app.ok('mark', 'done', 'note');
});

test('a run keeps search current with no task of its own, and drop leaves nothing', async () => {
  const before = await indexes();
  app.write({ 'input/line.tsv': app.read('input/line.tsv').replace(/^(d0\t0\t).*/, '$1a zebra') });
  expect(await app.tasksDone('run')).toEqual(['data/line']);
  const { stdout, stderr } = await app.ok('search', 'find', 'good', 'zebra');
  expect(stdout).toMatch(/^0\.\d{3} good\("0"\)\n +a zebra\n$/);
  expect([stderr, await indexes()]).toEqual(['1 row found.\n', before]);
  await app.ok('search', 'drop');
  expect([
    await indexes(),
    await select(db, `SELECT FROM pg_namespace WHERE nspname = 'dd_search'`),
  ]).toEqual([0, []]);
});
