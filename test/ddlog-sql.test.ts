import { connect } from '#base/database';
import {
  bag,
  groundVariables,
  rowsOf,
  withRelations,
} from '../libs/language/ddlog/src/testing/run-program.js';
import { withTestDatabase } from './support/database.js';

const SCHEMA = `
  person(id int, name text, age int). pet(owner int, kind text). doc(id int, meta json, words text[]).
`;
const DATA = {
  person: [
    [3, 'Cy', null],
    [1, 'Ann', 30],
    [2, 'Bob', 41],
    [2, 'Bob', 41],
  ],
  pet: [
    [1, 'dog'],
    [1, 'cat'],
    [2, 'ant'],
    [9, 'eel'],
  ],
  doc: [
    [2, '{"b": 1}', ['x', 'y']],
    [1, '{"a": 1}', ['y']],
    [3, '{"b": 1}', []],
  ],
};

let client;
beforeAll(async () => {
  client = await connect(await withTestDatabase(async (_, url) => url));
});
afterAll(() => client.end());

const run = (text, work, data = DATA) => withRelations(client, SCHEMA + text, data, work);
const derive = (text, data) => run(text, () => rowsOf(client, 'SELECT * FROM q'), data);

describe('a rule gives the rows worked out by hand', () => {
  test.each([
    ['q(n) :- person(_, n, a), a > 35.', [['Bob'], ['Bob']]],
    ['q(n) *:- person(_, n, a), a > 35.', [['Bob']]],
    ['q(i) *:- pet(i, _), i < 9; person(i, "Ann", _).', [[1], [2], [1]]],
    ['q(i) :- pet(i, "eel") or person(i, _, a) and a IS NULL.', [[9], [3]]],
    ['q(k) :- pet(i, k), i = 9 or not i = 1 and k LIKE "a%".', [['ant'], ['eel']]],
    ['q(k) :- person(i, _, 30), pet(i + 1, k).', [['ant']]],
    ['e(1, 1) :- TRUE. e(1, 2) :- TRUE. q(x) :- e(x, x).', [[1]]],
    [
      'q(2 * 3 + 4, 9 - 3 - 2, 7 % 4 * 2, - -2, -(1 + 2), 6 & 3, "n" || 1 + 2) :- TRUE.',
      [[10, 4, 6, 2, -3, 2, 'n3']],
    ],
    [
      'q((7 / 2) :: float, 7 / 2 :: float, 9007199254740993) :- TRUE.',
      [[3, 3.5, '9007199254740993']],
    ],
    [
      'q(i, if a > 35, i = 2; i = 9 then "old" else if a > 0 then "young" end) *:- person(i, _, a).',
      [
        [1, 'young'],
        [2, 'old'],
        [3, null],
      ],
    ],
    ['q(w[2], string_to_array("a b", " ")[i]) :- doc(i, _, w), "x" = ANY(w).', [['y', 'b']]],
    [
      'q(i, unnest(w)) :- doc(i, _, w).',
      [
        [1, 'y'],
        [2, 'x'],
        [2, 'y'],
      ],
    ],
    ['q("it\'s\\n  a \\\\ \\"$1\\"\\u00e9") | 1 :- TRUE.', [['it\'s\n  a \\ "$1"é']]],
    [
      'q(n, COUNT(*), SUM(a), MAX(a) - i, i) :- person(i, n, a).',
      [
        ['Ann', '1', '30', 29, 1],
        ['Bob', '2', '82', 39, 2],
        ['Cy', '1', null, null, 3],
      ],
    ],
    ['q(7, "all", COUNT(i)) :- pet(i, _).', [[7, 'all', '4']]],
    ['q(7, COUNT(i)) :- pet(i, "yak").', []],
    ['q(COUNT(i)) :- pet(i, "yak").', [['0']]],
    ['q(n) :- person(i, n, _), EXISTS[pet(i, k), k > "b"].', [['Ann']]],
    ['q(k) :- pet(i, k), !person(i, _, _).', [['eel']]],
    ['q(n) :- person(i, n, _), ALL[pet(i, k), k > "b"].', [['Ann'], ['Cy']]],
    ['one(1) :- TRUE. q(n) :- person(i, n, _), ALL[one(i)].', [['Ann']]],
    [
      'q(n, k) *:- OPTIONAL[pet(i, k), k < "d"], person(i, n, _), doc(i, _, _).',
      [
        ['Ann', 'cat'],
        ['Bob', 'ant'],
        ['Cy', null],
      ],
    ],
    ['q(n) :- person(i, n, _), OPTIONAL[pet(i, k)], k IS NULL.', [['Cy']]],
    [
      'q(i, n, k) :- OPTIONAL[person(i, n, _), i != 2], OPTIONAL[pet(i, k), i < 9].',
      [
        [1, 'Ann', 'dog'],
        [1, 'Ann', 'cat'],
        [2, null, 'ant'],
        [3, 'Cy', null],
      ],
    ],
    ['q(m) *:- doc(_, m, _).', [[{ a: 1 }], [{ b: 1 }]]],
    [
      'q(m, SUM(i)) :- doc(i, m, _).',
      [
        [{ a: 1 }, '1'],
        [{ b: 1 }, '5'],
      ],
    ],
    ['q(m json, n int). q(m, COUNT(i)) * | 1 :- doc(i, m, _).', [[{ a: 1 }, 1]]],
    ['q(i, j) :- doc(i, m, _), doc(j, m, _), i < j.', [[2, 3]]],
    [
      'q(@order_by("DESC") i, k) | 3 :- pet(i, k).',
      [
        [9, 'eel'],
        [2, 'ant'],
        [1, 'cat'],
      ],
    ],
    [
      'q(a bigserial, b float, c date, d int[]). q("5", i, "2020-01-02", "{1}") :- pet(i, "eel").',
      [['5', 9, new Date(2020, 0, 2), [1]]],
    ],
    [
      'q(a int). q(NULL) *:- TRUE. q(NULL) :- TRUE; TRUE. q(if TRUE then "4" end) :- TRUE.',
      [[null], [null], [null], [4]],
    ],
    [
      'q(NULL, "2") *:- TRUE. q(NULL, NULL) :- TRUE. q(i, i) :- pet(i, "eel").',
      [
        [null, 2],
        [null, null],
        [9, 9],
      ],
    ],
    [
      'q(NULL, sqrt(4)) *:- TRUE. q(NULL, NULL) :- TRUE. q(sqrt(i), "3") :- pet(i, "eel").',
      [
        [null, 2],
        [null, null],
        [3, 3],
      ],
    ],
    ['q(if TRUE then "2" else "4" end) :- TRUE. q(sqrt(i)) :- pet(i, "eel").', [[2], [3]]],
    ['q(ARRAY_AGG("a")) :- pet(1, _).', [[['a', 'a']]]],
    ['Q(Order int, user text). Q(i, k) :- PET(i, k), i > 2.', [[9, 'eel']]],
    [
      'q?(i int). q(i) = i > 1 @ 0.25 :- pet(i, "ant"). q(i) :- pet(i, "eel"). @label(FALSE) q(0) :- TRUE.',
      [
        [2, true, 0.25],
        [9, null, 1],
        [0, false, 1],
      ],
    ],
    [
      'q?(i int). q(i) = if COUNT(k) > 1 then TRUE end :- pet(i, k), i < 9.',
      [
        [1, true, 1],
        [2, null, 1],
      ],
    ],
  ])('%s', async (text, expected) => {
    expect(bag(await derive(text))).toEqual(bag(expected));
  });
});

test.each([
  [
    'q(ARRAY_AGG(i), ARRAY_ACCUM(k)) :- pet(i, k).',
    [
      [
        [1, 1, 2, 9],
        ['cat', 'dog', 'ant', 'eel'],
      ],
    ],
  ],
  ['q(STRING_AGG(k, "+")) :- pet(_, k).', [['ant+cat+dog+eel']]],
  ['q(ARRAY_AGG(m)) :- doc(_, m, _).', [[[{ a: 1 }, { b: 1 }, { b: 1 }]]]],
  ['q(k) | 2 :- pet(_, k); person(_, k, _), k > "Bob", lower(k) = k.', [['ant'], ['cat']]],
  [
    'q(m, i) | 2 :- doc(i, m, _).',
    [
      [{ a: 1 }, 1],
      [{ b: 1 }, 2],
    ],
  ],
])('%s does not depend on the order of its input', async (text, expected) => {
  const reversed = Object.fromEntries(
    Object.entries(DATA).map(([name, rows]) => [name, rows.toReversed()]),
  );
  expect(await derive(text)).toEqual(expected);
  expect(await derive(text, reversed)).toEqual(expected);
});

test.each(['varchar(2)', 'char(2)'])(
  'text too long for %s is refused, not cut short',
  async (type) => {
    await expect(derive(`q(a ${type}). q(k) :- pet(_, k).`)).rejects.toThrow('too long');
  },
);

test('a call gives each argument a name of its own and leaves it its type', async () => {
  const text = `function f over (a int, a text[], b text, c text) returns rows like pet
    implementation "f" handles tsj lines. pet += f(i, m, NULL) :- doc(i, m, _), i = 1.`;
  await run(text, async ({ program }) => {
    const { input } = program.relations.find(({ name }) => name === 'pet').calls[0];
    expect((await client.query(input.sql)).rows).toEqual([{ a: 1, a_2: { a: 1 }, b: null }]);
  });
});

describe('an inference rule gives one row for each factor', () => {
  const VARIABLES = `
    v?(id int). v(i) :- person(i, _, _).
    tag?(@key id int, kind text). tag(i, k) :- pet(i, k), i < 9.`;
  test.each([
    [
      '@weight(1) v(i) => v(i + 1) :- TRUE.',
      'variable_0 variable_1',
      [
        ['1', '2', 1],
        ['2', '3', 1],
      ],
    ],
    [
      '@weight(1) v(_) :- pet(9, _).',
      'variable_0',
      [
        ['1', 1],
        ['2', 1],
        ['3', 1],
      ],
    ],
    [
      '@weight(1) v(i) :- v(i), i = 2.',
      'variable_0',
      [
        ['2', 1],
        ['2', 1],
      ],
    ],
    [
      '@weight(a, a > 35) v(i) :- person(i, _, a), i != 2.',
      'variable_0 parameter_0 parameter_1',
      [['1', '30', 'false', 1]],
    ],
    [
      '@weight("") @feature_value(a / 4.0) v(i) :- person(i, _, a), i != 2.',
      'variable_0',
      [['1', 7.5]],
    ],
    [
      '@weight(unnest(w)) v(i) | 2 :- doc(i, _, w).',
      'variable_0 parameter_0',
      [
        ['1', 'y', 1],
        ['2', 'x', 1],
      ],
    ],
    ['@weight(a) tag(i, a) ^ tag(i + 1, _) :- TRUE.', 'variable_0 variable_1', [['1', '2', 1]]],
    [
      '@weight(a) tag(i, a) ^ tag(i + 1, _) :- a != "".',
      'variable_0 value_0 variable_1 value_1 parameter_0',
      [
        ['1', '2', '2', '1', 'cat', 1],
        ['1', '3', '2', '1', 'dog', 1],
      ],
    ],
  ])('%s', (rule, columns, expected) =>
    run(VARIABLES + rule, async ({ program }) => {
      await groundVariables(client, program);
      const text = program.inferenceRules[0].factors.sql;
      const { rows, fields } = await client.query({ text, rowMode: 'array' });
      expect(fields.map(({ name }) => name).join(' ')).toBe(`${columns} feature_value`);
      expect(bag(rows)).toEqual(bag(expected));
    }),
  );
});

describe('a query gives its named columns, in the order asked for', () => {
  test.each([
    ['?- pet(who, Kind), who > 2', ['who', 'Kind'], [[9, 'eel']]],
    ['?- pet(9, _).', ['owner', 'kind'], [[9, 'eel']]],
    [
      '?- person(i, "Cy", a), OPTIONAL[pet(i, k)], !doc(j, _, NULL :: text[]).',
      ['i', 'a', 'k'],
      [[3, null, null]],
    ],
    ['(end, end) * ?- person(end, "Bob", _).', ['end', 'end_2'], [[2, 2]]],
    ['@order_by (i + 1) * 2 | 1 ?- pet(i, _).', ['(i + 1) * 2'], [[4]]],
    ['@order_by("DESC") i | 2 ?- pet(i, _); person(i, _, _).', ['i'], [[9], [3]]],
    [
      '@order_by("DESC") i, @order_by(priority=-1) COUNT(1) ?- pet(i, _).',
      ['i', 'COUNT(1)'],
      [
        [9, '1'],
        [2, '1'],
        [1, '2'],
      ],
    ],
    ['@order_by m *?- metas(m).', ['m'], [[{ a: 1 }], [{ b: 1 }]]],
    [
      'b(n) | 1 :- a(_, n). b(NULL) :- TRUE. a(i, COUNT(k)) :- pet(i, k). @order_by n ?- b(n).',
      ['n'],
      [['1'], [null]],
    ],
    ['i, p ?- v_inference(i, _, _, _, p), p > 0.5.', ['i', 'p'], [[7, 0.75]]],
  ])('%s', (text, names, expected) =>
    run('metas(m) :- doc(_, m, _). v?(id int).', async ({ query }) => {
      await client.query(`CREATE TABLE v_inference AS SELECT 7 AS id, 0.75::float AS expectation`);
      const { rows, fields } = await query(text);
      expect(fields.map(({ name }) => name)).toEqual(names);
      expect(rows).toEqual(expected);
    }),
  );
});

test.each([
  'q(a, b) :- l(a, b), r(x, y), [lower(a) = x, b = y; lower(a) = y, b = x].',
  'q(a, COUNT(y)) :- l(a, b), r(x, y), [a = x; b = x].',
  'q(a, b) :- l(a, b), !EXISTS[r(x, y), [a = x, b = y; a = y, b = x]].',
  'q(a, b) :- l(a, b), EXISTS[r(x, y), [a = x, b = y; a = y, b = x]].',
])('%s does not try every pair of rows', (rule) =>
  run(`l(a text, b text). r(x text, y text). ${rule}`, async ({ program }) => {
    await client.query(`
      INSERT INTO l SELECT i, i + 1 FROM generate_series(1, 2000) AS i;
      INSERT INTO r SELECT i + 1, i FROM generate_series(1000, 3000) AS i;
      ANALYZE l, r`);
    const [[[{ Plan }]]] = await rowsOf(
      client,
      `EXPLAIN (ANALYZE, FORMAT JSON) ${program.relations.at(-1).rules[0].sql}`,
    );
    const rowsTouched = (node) =>
      (node['Actual Rows'] + (node['Rows Removed by Filter'] ?? 0)) * node['Actual Loops'] +
      (node.Plans ?? []).reduce((sum, inner) => sum + rowsTouched(inner), 0);
    expect(rowsTouched(Plan)).toBeLessThan(50_000);
  }),
);
