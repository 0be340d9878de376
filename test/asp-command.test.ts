import { once } from 'node:events';
import { PIGEONS, RUNAWAY } from '../libs/solvers/asp/src/testing/programs.js';
import { TestApp } from './support/app.js';

const FILES = {
  'my rules.lp': '#const n = 1. { p(1..n) }. #include "sub/facts.lp".',
  'sub/facts.lp': 'q(who).',
  'bad.lp': 'a.\nb :- c d.',
  'latin.lp': Buffer.from('a.\nb("é").', 'latin1'),
  'pigeons.lp': PIGEONS,
  'runaway.lp': RUNAWAY,
};
const asp = (words, options) => new TestApp(FILES).start(['asp', ...words], options).ended;

test("deepdive asp prints clingo's output", async () => {
  const { code, stdout, stderr } = await asp(['my rules.lp']);
  expect([code, stderr]).toEqual([10, '']);
  expect(stdout).toMatch(
    /^clingo version 5\.\S+\nReading from my rules.lp\nSolving...\nAnswer: 1.*\nq\(who\)\nSATISFIABLE\n\nModels +: 1\+\n/,
  );
});

test("it takes constants and a number of models, and prints clingo's JSON", async () => {
  const { code, stdout } = await asp([
    'my rules.lp',
    '-n0',
    '-c',
    'n=3',
    '-c',
    'who="A B"',
    '--json',
  ]);
  const { Input, Call, Models } = JSON.parse(stdout);
  expect([code, Input[0], Models.Number]).toEqual([30, 'my rules.lp', 8]);
  expect(Call[0].Witnesses[0].Value).toContain('q("A B")');
});

test('it reads stdin, passes on other options, and exits with 20 if there is no model', async () => {
  const { code, stdout } = await asp(['-', '--verbose=0'], { input: 'a. :- a.' });
  expect([code, stdout]).toEqual([20, 'UNSATISFIABLE\n']);
});

test('a file is included once however its path is spelt, and a script can still read it', async () => {
  const app = new TestApp({
    'main.lp': `#include "a/a.lp". #include "b/b.lp". p(n).
      #script (lua) print(io.open("./n.lp"):read("l")) #end.`,
    'a/a.lp': '#include "../n.lp". #include "../b/b.lp".',
    'b/b.lp': '#include "../n.lp". #include "../a/a.lp".',
    'n.lp': '#const n = 7.',
  });
  const { code, stdout } = await app.start(['asp', 'main.lp']).ended;
  expect([code, stdout]).toEqual([30, expect.stringMatching(/#const n = 7.\n[^]*\np\(7\)\n/)]);
});

test("a program's own Lua may drive the search", async () => {
  const input = `#script (lua)
    function main(control)
      control:ground({ { "base", {} } }, { next = function(_, x) return x.number + 1 end })
      control:solve()
    end
    #end.
    p(@next(10)).`;
  expect((await asp(['-'], { input })).stdout).toContain('\np(11)\nSATISFIABLE');
});

test.each([
  [['bad.lp'], 65, /^bad.lp:2:8-9: error: syntax error/],
  [['none.lp'], 65, /could not be opened:\n +none.lp/],
  [['latin.lp'], 65, /latin.lp:2: this line is not UTF-8/],
  [['bad.lp', '-c', 'n'], 65, /name=value/],
  [['runaway.lp', '--memory-limit', '32'], 33, /memory limit of 32 MB/],
  [['runaway.lp', '--time-limit', '0.3'], 1, /time limit of 0.3 s/],
])('%j exits with %i, and says why', async (words, code, message) => {
  expect(await asp(words)).toMatchObject({ code, stderr: expect.stringMatching(message) });
});

test('Ctrl-C ends the output with the best model so far', async () => {
  const { child, output, ended } = new TestApp(FILES).start(['asp', 'pigeons.lp', '--json']);
  while (!/"Costs": \[\s+1\s+\]/.test(output.stdout)) await once(child.stdout, 'data');
  child.kill('SIGINT');
  const { code, stdout } = await ended;
  expect(code).toBe(11);
  expect(JSON.parse(stdout)).toMatchObject({ INTERRUPTED: 1, Models: { Costs: [1] } });
});
