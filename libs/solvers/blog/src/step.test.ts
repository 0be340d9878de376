import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { describeError } from '#base/diagnostics';
import { packageFile } from '#base/installation';
import { infer, runStep } from './index.js';
import { enumerate } from './testing/enumerate.js';
import { expectNear } from './testing/run-model.js';

const folder = mkdtempSync(join(tmpdir(), 'blog-step-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** From `name(column type, …)`. */
function relation(declaration) {
  const [name, ...columns] = declaration.split(/[(),] ?/).filter(Boolean);
  return {
    name,
    columns: columns
      .map((column) => column.split(' '))
      .map(([name, type = 'text']) => ({ name, type })),
  };
}

async function step({ text, path = join(folder, 'model.blog'), inputs = {}, output, ...rest }) {
  if (text) writeFileSync(path, text);
  const [rows, notes] = [[], []];
  const results = runStep({
    path,
    inputs: Object.entries(inputs).map(([declaration, rows]) => ({
      ...relation(declaration),
      rows: Readable.from(rows),
    })),
    output: relation(output),
    options: { samples: 200, chains: 1 },
    seed: 1,
    signal: new AbortController().signal,
    onNote: (line) => notes.push(line),
    ...rest,
  });
  for await (const row of results) rows.push(row);
  return { rows, notes };
}

describe('the model of which mentions are the same person', () => {
  const mentions = [
    [1, 'nobel', 'Marie Curie', null],
    [2, 'nobel', 'Pierre Curie', false],
    [3, 'nobel', 'Curie', false],
    [4, 'nobel', 'Marie', true],
    [5, 'play', 'Macbeth', true],
    [6, 'play', 'Macbeth', false],
    [7, 'play', 'Macbeth', false],
  ];
  const fullNames = [
    ['nobel', 'Marie Curie'],
    ['nobel', 'Pierre Curie'],
    ['play', 'Macbeth'],
  ];
  const pairs = [
    [1, 2],
    [1, 3],
    [1, 4],
    [2, 3],
    [5, 6],
    [6, 7],
  ];
  const wordOf = (name, at) => name.split(' ').at(at);
  const people = (order, samples) =>
    step({
      path: packageFile('examples/same-person/udf/same-person.blog'),
      inputs: {
        'mention(id int, doc_of, text, has_feminine_title boolean)': order(mentions),
        'full_name(doc, name)': order(fullNames),
        'first_word(name, word)': order(fullNames.map(([, name]) => [name, wordOf(name, 0)])),
        'last_word(name, word)': order(fullNames.map(([, name]) => [name, wordOf(name, -1)])),
        'candidate(a int, b int)': order(pairs),
      },
      output: 'same_person(a int, b int, probability float)',
      options: { samples },
    });

  /** The same story, told for one document as a plain program. */
  function exactly(a, b) {
    const doc = mentions[a - 1][1];
    const names = fullNames.filter(([of]) => of === doc).map(([, name]) => name);
    return (
      enumerate((choose) => {
        const evenly = (options) => choose(options.map((option) => [option, 1 / options.length]));
        const holds = (p) =>
          choose([
            [true, p],
            [false, 1 - p],
          ]);
        const [counts, isWoman, referents] = [{}, {}, {}];
        for (const [id, , text, title] of mentions.filter(([, of]) => of === doc)) {
          const name = evenly(names);
          if (
            choose([
              [name, 0.4],
              [wordOf(name, -1), 0.45],
              [wordOf(name, 0), 0.15],
            ]) !== text
          )
            return null;
          counts[name] ??= choose([
            [1, 0.95],
            [2, 0.045],
            [3, 0.005],
          ]);
          const person = (referents[id] = name + evenly([0, 1, 2].slice(0, counts[name])));
          if (title === null) continue;
          isWoman[person] ??= holds(0.5);
          if (holds(isWoman[person] ? 0.995 : 0.005) !== title) return null;
        }
        return [referents[a] === referents[b]];
      }).distributions[0].true ?? 0
    );
  }

  test('gives each candidate pair its exact probability, and finds an unnamed namesake', async () => {
    const { rows, notes } = await people((rows) => rows, 30_000);
    expect(rows.map(([a, b]) => [a, b])).toEqual(pairs);
    expectNear(
      rows.map((row) => row[2]),
      pairs.map(([a, b]) => exactly(a, b)),
      0.04,
    );
    expect(rows.map(([, , p]) => p > 0.5)).toEqual([false, false, true, true, false, true]);
    expect(notes).toEqual([
      expect.stringMatching(/^30,000 samples, with an effective sample size of \d+$/),
    ]);
  });

  test('gives the same rows whatever the order of its input, and however often a row comes', async () => {
    const twiceBackwards = (rows) => [...rows, ...rows].reverse();
    expect(await people(twiceBackwards, 100)).toEqual(await people((rows) => rows, 100));
  });
});

test('any text survives as an object or a string, and an id keeps its type', async () => {
  const texts = ['', 'null', '__proto__', 'a"b\\c\n;', '*/ `${x}` 🙂', 'query'];
  const { rows } = await step({
    text: 'type Key; type Id; fixed String Of(Key k, Id i); query Of(k, i) for Key k, Id i : Of(k, i) != null;',
    inputs: { 'of(k, i bigint, text)': texts.map((text) => [text, 2n ** 60n + 1n, text]) },
    output: 'out(k, i bigint, value, p float)',
  });
  expect(rows.sort()).toEqual(texts.map((text) => [text, 2n ** 60n + 1n, text, 1]).sort());
});

test('several queries are told apart by their text, and each value is a row', async () => {
  const { rows } = await step({
    text: `type Side; distinct Side Heads, Tails; random Side Toss(Integer i) ~ UniformChoice({s for Side s});
      query Toss(1); query Toss(2) == Toss(1);`,
    inputs: {
      'toss(i int, side)': [
        [1, 'Tails'],
        [2, null],
      ],
    },
    output: 'out(query, value, probability float)',
  });
  const near = expect.closeTo(0.5, 0.6);
  expect(rows.sort()).toEqual([
    ['Toss(1)', 'Tails', 1],
    ['Toss(2) == Toss(1)', 'false', near],
    ['Toss(2) == Toss(1)', 'true', near],
  ]);
});

test('a `.dblog` model filters its rows, and numbers can be given as moments', async () => {
  const { rows } = await step({
    path: join(folder, 'walk.dblog'),
    text: `random Real X(Timestep t) ~ Gaussian(if t == @0 then 0 else X(t - 1), 1);
      random RealMatrix Y(Timestep t) ~ MultivarGaussian(hstack(X(t)), [1]); query X(t) for Timestep t : t <= @1;`,
    inputs: {
      'y(t int, y float[])': [
        [0, [2]],
        [1, [1]],
      ],
    },
    output: 'out(t int, mean float, variance float)',
    options: {},
  });
  expectNear(rows.flat(), [0, 1, 0.5, 1, 1, 0.6], 0.05);
});

const PETS = `type Pet; type Kind; distinct Kind Cat, Dog; fixed Integer Age(Pet p); fixed Real Two = 2;
  random Kind KindOf(Pet p) ~ Cat; query Age(p) for Pet p;`;

test.each([
  // The tests run in the package's folder, which has this file.
  [{ text: 'query loadRealMatrix("LICENSE");' }, 'LICENSE: there is no such file'],
  [{ options: { sampels: 5 } }, 'did you mean `samples`?'],
  [{ options: { samples: '5' } }, 'must be a whole number from 1, not "5"'],
  [{ options: { sampler: 'gibbs' } }, 'there is no sampler `gibbs`'],
  [{ output: 'out(p, probability)' }, 'give it (p, value, probability)'],
  [{ text: `${PETS} query Two;` }, 'make its first column `query text`'],
  [{ inputs: { 'ages(p, n)': [] } }, 'did you mean `Age`?'],
  [
    { inputs: { 'pet(p, weight)': [] } },
    'the column `pet.weight` has the name of no type or function',
  ],
  [{ inputs: { 'age(p)': [] } }, 'has 1 column, but `Age` needs 2'],
  [{ inputs: { 'two(x)': [] } }, 'cannot give values to `Two`'],
  [
    { inputs: { 'age(p, n)': [['Rex', 1.5]] } },
    'in the row ("Rex", 1.5) of `age`: 1.5 is not of type Integer',
  ],
  [{ inputs: { 'age(p, n)': [[null, 1]] } }, 'null is not of type Pet'],
  [
    {
      inputs: {
        'age(p, n)': [
          ['Rex', 1],
          ['Rex', 2],
        ],
      },
    },
    '`Age(Rex)` is given as both 1 and 2',
  ],
  [{ inputs: { 'pet(p)': [['Rex']], 'age(p, n)': [['Max', 1]] } }, 'Pet has no object "Max"'],
  [{ inputs: { 'kind_of(p, k)': [['Rex', 'Dgo']] } }, 'did you mean `Dog`?'],
  [{ inputs: { 'kind_of(p, k)': [['Rex', 'Dog']] } }, 'as far as `KindOf("Rex") = "Dog"`'],
  [{ inputs: { 'pet(p)': [['Rex']] } }, '`Age` has no definition'],
])('%j is refused: %s', async (given, words) => {
  const error = await step({ text: PETS, output: 'out(p, value, probability)', ...given }).catch(
    (error) => error,
  );
  expect([error.name, describeError(error)]).toEqual(['UserError', expect.stringContaining(words)]);
});

test('empty inputs give no rows', async () => {
  const { rows } = await step({ text: PETS, inputs: { 'age(p, n)': [] }, output: 'out(p, mean)' });
  expect(rows).toEqual([]);
});

test('an abort ends a long run', async () => {
  const text = 'random Boolean B ~ BooleanDistrib(0.5); query B;';
  const running = step({
    text,
    output: 'out(p float)',
    options: { samples: 1e13 },
    signal: AbortSignal.timeout(300),
  });
  await expect(running).rejects.toMatchObject({ name: 'TimeoutError' });
});

test('the library refuses a misspelt option too', async () => {
  await expect(infer({ text: 'query 1;' }, { sample: 5 })).rejects.toMatchObject({
    hint: expect.stringContaining('did you mean `sample'),
  });
});
