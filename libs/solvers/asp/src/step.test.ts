import fc from 'fast-check';
import { UserError } from '#base/diagnostics';
import { packageFile } from '#base/installation';
import { TestApp } from '../../../../test/support/app.js';
import { runStep } from './index.js';
import { PIGEONS, RUNAWAY } from './testing/programs.js';

/** A relation from `name(column type, …)`. */
function relation(declaration, rows = []) {
  const [, name, list] = /(\w+)\((.*)\)/.exec(declaration);
  const columns = list.split(', ').map((column) => {
    const [, name, type] = /(\w+) (.*)/.exec(column);
    return { name, type };
  });
  return {
    name,
    columns,
    rows: (async function* () {
      yield* rows;
    })(),
  };
}

async function run(program, inputs, output, more = {}) {
  const path = new TestApp({ 'step.lp': program }).path('step.lp');
  const signal = new AbortController().signal;
  const step = {
    path,
    inputs,
    output: relation(output),
    options: {},
    seed: 1,
    signal,
    onNote() {},
  };
  const rows = [];
  for await (const row of runStep({ ...step, ...more })) rows.push(row);
  return rows;
}

async function failure(...step) {
  const error = await run(...step).then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(UserError);
  return `${error.message}\n${error.hint}`;
}

const inOrder = (rows) => rows.map((row) => JSON.stringify(row)).sort();
const copy = (columns, rows) =>
  run('out(A, B) :- in(A, B).', [relation(`in(${columns})`, rows)], `out(${columns})`);

test('any text and any integer of 32 bits come back as they went in', async () => {
  const anyText = fc.string({ unit: 'binary' }).filter((text) => !text.includes('\0'));
  const awkward = [
    '',
    'null',
    '"). a("',
    '\\n\n\r\n',
    '\nAnswer: 1\n',
    '%*',
    '\ufeff',
    '\x1f',
    '#end.',
  ];
  const rows = [
    ...fc.sample(anyText, { seed: 3, numRuns: 300 }).map((text, i) => [text, i]),
    ...awkward.map((text) => [text, -(2 ** 31)]),
    [null, 2 ** 31 - 1],
    ['x'.repeat(3_000_000), null],
  ];
  expect(inOrder(await copy('t text, n bigint', rows))).toEqual(inOrder(rows));
});

test.each([
  [
    'a boolean, b date',
    [
      [true, '2020-01-02'],
      [false, null],
    ],
  ],
  [
    'a text[], b int4[]',
    [
      [
        ['x', null],
        [[1], [2]],
      ],
      [[], [7]],
    ],
  ],
  [
    'a json, b float8',
    [
      [{ k: ['"', 1] }, 0.125],
      ['s', -3],
    ],
  ],
])('columns (%s) come back as they went in', async (columns, rows) => {
  expect(inOrder(await copy(columns, rows))).toEqual(inOrder(rows));
});

test.each([[2 ** 31], [-(2 ** 31) - 1], [2n ** 60n]])('the integer %s is refused', async (n) => {
  expect(await failure('', [relation('in(id bigint)', [[n]])], 'out(a int)')).toContain(
    `in.id: ${n} is beyond clingo's integers`,
  );
});

test('facts that are too many for the pipes and the stack go in and come back', async () => {
  const count = 100_000;
  const rows = function* () {
    for (let i = 0; i < count; i++) yield [i, `t${i % 1000}`];
  };
  const back = await run('', [relation('r(n int, t text)', rows())], 'r(n int, t text)');
  const seen = new Uint8Array(count);
  for (const [n, text] of back) if (text === `t${n % 1000}`) seen[n]++;
  expect([back.length, seen.every((times) => times === 1)]).toEqual([count, true]);
});

test('the best model does not depend on the order of the rows', async () => {
  const program = '1 { out(X) : in(X, _) } 1. :~ out(X), in(X, W). [W]';
  const rows = [
    [1, 5],
    [2, 3],
    [3, 3],
    [4, 3],
    [5, 4],
  ];
  const pick = (given) => run(program, [relation('in(x int, w int)', given)], 'out(x int)');
  const best = await pick(rows);
  expect([[[2]], [[3]], [[4]]]).toContainEqual(best);
  expect(await pick(rows.toReversed())).toEqual(best);
});

test('options set constants and the scale, and an atom shown twice is one row', async () => {
  const rows = await run(
    '#const k = 1. out(k, X) :- in(X). #show out(A, B) : out(A, B).',
    [relation('in(p real)', [[0.26]])],
    'out(k text, p int)',
    { options: { const_k: '"a b"', scale: 10 } },
  );
  expect(rows).toEqual([['a b', 3]]);
});

test("clingo's warnings and an output that is never shown are noted", async () => {
  const notes = [];
  const more = { onNote: (line) => notes.push(line) };
  const program = 'outt(1) :- not in(1), not nope.';
  expect(await run(program, [relation('in(a int)')], 'out(a int)', more)).toEqual([]);
  expect(notes).toEqual([
    expect.stringMatching(/app's \w+\/step.lp:1:27-31: info: atom does not occur/),
    '  nope',
    expect.stringMatching(/step.lp:1:1: warning: nothing uses outt\n[^]*did you mean `out`/),
    'warning: the best model shows no out/1; did you mean `outt`?',
  ]);
});

test('one misspelt head among right ones is warned of, and a helper of a like name is not', async () => {
  const notes = [];
  const more = { onNote: (line) => notes.push(line) };
  const program = 'outs(1). % outt\nout(X) :-\n outs(X).\noutt(2).\n#show out/1.';
  expect(await run(program, [], 'out(a int)', more)).toEqual([[1]]);
  expect(notes).toEqual([expect.stringMatching(/step.lp:4:1: warning: nothing uses outt/)]);
});

test.each(['out(X) :- in(X).', 'out(1) :- 1 = 2.', 'out(1..0).', '#defined out/1.'])(
  'an output that is rightly empty is no failure: %s',
  async (rule) => {
    expect(await run(`${rule} #show out/1.`, [relation('in(a int)')], 'out(a int)')).toEqual([]);
  },
);

test.each([
  [':- not a.', {}, /step.lp has no answer set/],
  ['a.\nb :- .c', {}, /step.lp:\d+:\d+-\d+: error: syntax error/],
  [
    '#script (lua)\nerror("oops")\n#end.',
    {},
    /step.lp:1:1-3:6: error: running lua[^]*oops\nundefined$/,
  ],
  [
    'a.\noutt(1). #show out/1.',
    {},
    /step.lp:2:1: error: no rule derives out\/1\n[^]*outt; did you mean `out`/,
  ],
  ['out(1, 2). #show out/1.', {}, /no rule derives out\/1\na head must be out\(n\)/],
  ['out(1, 2).', {}, /shows out\(1,2\), but out has 1 column/],
  ['out(a).', {}, /out\(a\) does not fit out.n: a is not a number/],
  ['', { timelimit: 1 }, /no option `timelimit`\ndid you mean `time_limit`/],
  ['', { time_limit: '1' }, /must be a number of seconds/],
  ['', { const_n: 2 ** 32 }, /constant n is beyond 32 bits/],
  [RUNAWAY, { time_limit: 0.3 }, /time limit of 0.3 s while grounding/],
  [RUNAWAY, { memory_limit: 32 }, /step.lp: clingo reached its memory limit of 32 MB/],
  [PIGEONS, { time_limit: 1, opt_strategy: 'bb' }, /time limit of 1 s/],
])('failure %# says what is wrong', async (program, options, message) => {
  expect(await failure(program, [], 'out(n int)', { options })).toMatch(message);
});

test("an include is the file beside the program, never the current folder's", async () => {
  // The tests run in the package's folder, which has a file of this name.
  const app = new TestApp({ 'step.lp': '#include "LICENSE".', LICENSE: 'out(1).' });
  expect(await run('', [], 'out(n int)', { path: app.path('step.lp') })).toEqual([[1]]);
});

test('an abort ends a step', async () => {
  const signal = AbortSignal.timeout(300);
  await expect(run(PIGEONS, [], 'out(n int)', { signal })).rejects.toMatchObject({
    name: 'TimeoutError',
  });
});

describe('the family example', () => {
  const INFERENCE = `has_parent_inference(child text, parent text, expectation double precision)`;
  const repair = (facts, births) =>
    run(
      '',
      [relation(INFERENCE, facts), relation('born(person text, year int)', births)],
      'family(person text, ancestor text, kind text)',
      { path: packageFile('examples/family-tree/udf/repair.lp') },
    );

  function isConsistent(facts, births) {
    const parentsOf = (person) =>
      facts.filter(([child]) => child === person).map(([, parent]) => parent);
    return facts.every(([person]) => {
      const ancestors = new Set(parentsOf(person));
      for (const each of ancestors) for (const parent of parentsOf(each)) ancestors.add(parent);
      const tooYoung = [...ancestors].some((each) => births.get(person) - births.get(each) < 12);
      return parentsOf(person).length <= 2 && !ancestors.has(person) && !tooYoung;
    });
  }

  test('drops a cycle, a third parent and a parent who is too young, and derives ancestors', async () => {
    const facts = [
      ['Cy', 'Bo', 0.95],
      ['Bo', 'Al', 0.9],
      ['Al', 'Cy', 0.6],
      ['Cy', 'Di', 0.8],
      ['Cy', 'Ed', 0.7],
      ['Di', 'Flo', 0.99],
      ['Ed', 'Al', 0.3],
    ];
    const rows = await repair(facts, [
      ['Di', 1950],
      ['Flo', 1945],
      ['Al', null],
    ]);
    expect(rows.map((row) => row.join(' ')).sort()).toEqual([
      'Bo Al parent',
      'Cy Al forebear',
      'Cy Bo parent',
      'Cy Di parent',
    ]);
  });

  test('finds, for each of many families, a tree as probable as enumeration does', async () => {
    const fact = fc.tuple(fc.nat(4), fc.nat(4), fc.integer({ min: 400, max: 990 }));
    const family = fc.uniqueArray(fact, {
      minLength: 6,
      maxLength: 9,
      selector: ([c, p]) => `${c} ${p}`,
    });
    const families = fc
      .sample(family, { seed: 4, numRuns: 60 })
      .map((facts, i) => facts.map(([c, p, chance]) => [`${i}-${c}`, `${i}-${p}`, chance / 1000]));
    const births = new Map(
      families.flatMap((_, i) => [
        [`${i}-0`, 1900],
        [`${i}-1`, 1930],
      ]),
    );
    const rows = new Set((await repair(families.flat(), births)).map(String));
    const logOdds = (facts) => facts.reduce((sum, [, , p]) => sum + Math.log(p / (1 - p)), 0);
    for (const facts of families) {
      const subsets = Array.from({ length: 2 ** facts.length }, (_, bits) =>
        facts.filter((_, i) => (bits >> i) & 1),
      );
      const best = Math.max(...subsets.filter((each) => isConsistent(each, births)).map(logOdds));
      const kept = facts.filter(([child, parent]) => rows.has(`${child},${parent},parent`));
      expect(isConsistent(kept, births)).toBe(true);
      // The program rounds log-odds to hundredths.
      expect(logOdds(kept)).toBeCloseTo(best, 1);
    }
  });
});
