import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { describeError, UserError } from '#base/diagnostics';
import { runStep } from './index.js';

const shape = (name, ...types) => ({
  name,
  columns: types.map((type, at) => ({ name: `c${at}`, type })),
});
const input = (shaped, rows) => ({ ...shaped, rows: Readable.from(rows) });

async function rowsOf(
  program,
  inputs,
  output,
  options = {},
  signal = new AbortController().signal,
) {
  const path = join(mkdtempSync(join(process.env.DEEPDIVE_HOME, 'mln-')), 'rules.mln');
  writeFileSync(path, program);
  const rows = [];
  for await (const row of runStep({ path, inputs, output, options, seed: 0, signal, onNote() {} }))
    rows.push(row);
  return rows;
}

const ONE_SPOUSE = '*Spouse(person, person)\nSpouse(x, y), Spouse(x, z) => y = z.';
const claims = (
  rows = [
    ['Al', 'Bea', 0.8],
    ['Al', 'Cat', 0.5],
    ['Di', 'Ed', 1],
    ['Di', 'Flo', 0.9],
  ],
) => [input(shape('spouse', 'text', 'text', 'double precision'), rows)];
const COPY = '*In(t)\nOut(t)\nIn(x) => Out(x).\n-1 Out(x)';

test('an output with a column for the probability gets marginals', async () => {
  expect(
    await rowsOf(ONE_SPOUSE, claims(), shape('best', 'text', 'text', 'float'), { query: 'Spouse' }),
  ).toEqual([
    ['Di', 'Ed', 1],
    ['Al', 'Bea', expect.closeTo(4 / 6, 9)],
    ['Al', 'Cat', expect.closeTo(1 / 6, 9)],
  ]);
});

test('min_probability leaves out the unlikely', async () => {
  const options = { query: 'Spouse', min_probability: 0.5 };
  expect(
    await rowsOf(ONE_SPOUSE, claims(), shape('best', 'text', 'text', 'real'), options),
  ).toHaveLength(2);
});

test('an output without one gets the most likely world', async () => {
  expect(
    await rowsOf(ONE_SPOUSE, claims(), shape('best', 'text', 'text'), {
      query: 'Spouse',
      lazy: true,
    }),
  ).toEqual([
    ['Al', 'Bea'],
    ['Di', 'Ed'],
  ]);
});

test.each([
  ['text', ['', 'a "b"\n', 'lower', '007', '7', ')//', '\\', 'é😀']],
  ['bigint', [-3, 9007199254740993n, 9007199254740992n]],
  ['double precision', [0.1, 1e21, -2]],
  ['boolean', [true, false]],
  ['text[]', [['a', 'b'], []]],
  ['jsonb', [{ a: [1] }, 'a', 5]],
])('values of type %s come out as they went in', async (type, values) => {
  const rows = values.map((value) => [value]);
  const found = await rowsOf(COPY, [input(shape('in', type), rows)], shape('out', type));
  expect(found).toHaveLength(rows.length);
  expect(found).toEqual(expect.arrayContaining(rows));
});

test("an input is closed in Alchemy's dialect even if it is empty, and a null truth is unknown", async () => {
  const program = 't = {A}\nIsIn(t)\nOut(t)\nIsIn(x) <=> Out(x).';
  const run = (rows) =>
    rowsOf(
      program,
      [input(shape('is_in', 'text', 'boolean'), rows)],
      shape('out', 'text', 'float8'),
    );
  expect(await run([])).toEqual([]);
  expect(
    await run([
      ['B', true],
      ['C', null],
      ['D', false],
    ]),
  ).toEqual([
    ['B', 1],
    ['C', 0.5],
  ]);
});

test('sampled probabilities do not depend on the order of the rows', async () => {
  const rows = Array.from({ length: 60 }, (_, at) => [at, (at + 1) % 60]);
  const run = (given) =>
    rowsOf(
      '*E(n, n)\nOut(n)\n1 E(x, y), Out(x) => Out(y)',
      [input(shape('e', 'int', 'int'), given)],
      shape('out', 'int', 'float'),
      { samples: 40 },
    );
  expect(await run(rows.toReversed())).toEqual(await run(rows));
});

test.each([
  ['has no option `sample`\n  hint: did you mean `samples`?', { options: { sample: 5 } }],
  ['samples of', { options: { samples: 'many' } }],
  ['declares no predicate inn', { given: input(shape('inn', 'text'), []) }],
  ['in has 2 columns, but In', { given: input(shape('in', 'text', 'text'), []) }],
  ['in.c0 holds a null', { given: input(shape('in', 'text'), [[null]]) }],
  [
    'in.c1 holds 2, which is no probability',
    { given: input(shape('in', 'text', 'float'), [['A', 2]]) },
  ],
  [
    'in in, In("A") is',
    {
      given: input(shape('in', 'text', 'float'), [
        ['A', 0.2],
        ['A', 0.3],
      ]),
    },
  ],
  ['"A" does not fit the column c0', { output: shape('out', 'int') }],
  ['rules.mln:5:1: error: this is part of the contradiction', { more: '\n!Out(x).' }],
])('a failure says: %j', async (message, { options, given, output, more = '' }) => {
  const inputs = [given ?? input(shape('in', 'text'), [['A']])];
  const error = await rowsOf(COPY + more, inputs, output ?? shape('out', 'text'), options).catch(
    (each) => each,
  );
  expect(error).toBeInstanceOf(UserError);
  expect(describeError(error)).toContain(message);
});

test('an abort ends a long search', async () => {
  const program = 'n = {1,...,40}\nOut(n)\n1 Out(x) => Out(y)';
  const rows = rowsOf(
    program,
    [],
    shape('out', 'int', 'float'),
    { samples: 1e12 },
    AbortSignal.timeout(300),
  );
  await expect(rows).rejects.toMatchObject({ name: 'TimeoutError' });
});
