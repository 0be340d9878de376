import { spawnSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { packageFile } from '#base/installation';
import { TestApp } from '../../../../../test/support/app.js';
import { Control, Sym } from '../public.js';
import { answers, grounded, newControl, sorted } from '../testing/controls.js';
import { PIGEONS, RUNAWAY } from '../testing/programs.js';

const [a, b, c] = ['a', 'b', 'c'].map(Sym.parse);

describe('solving', () => {
  test('externals are assigned, freed and released between searches', async () => {
    const control = await grounded('#external a. b :- a.');
    expect(await answers(control)).toEqual(['']);
    await control.assignExternal(a, true);
    expect(await answers(control)).toEqual(['a b']);
    await control.assignExternal(a, 'free');
    expect(await answers(control)).toEqual(['', 'a b']);
    await control.releaseExternal(a);
    await control.assignExternal(a, true);
    await control.assignExternal(c, true);
    expect(await answers(control)).toEqual(['']);
  });

  test('assumptions hold for one search, and a core names those at fault', async () => {
    const control = await grounded('{ a; b; c }. :- a, b.');
    const { literal } = await control.symbolicAtom(c);
    expect(await answers(control, { assumptions: [[a, true], -literal] })).toEqual(['a']);
    const assumptions = [a, b, c].map((atom) => [atom, true]);
    const result = await control.solve({ assumptions });
    expect(result).toMatchObject({ status: 'UNSAT', core: assumptions.slice(0, 2) });
    expect(await answers(control)).toHaveLength(6);
  });

  test('an atom that the program lacks is false', async () => {
    const control = await grounded('{ a }.');
    expect(
      await answers(control, {
        assumptions: [
          [b, false],
          [a, true],
        ],
      }),
    ).toEqual(['a']);
    const result = await control.solve({ assumptions: [[b, true]] });
    expect(result).toMatchObject({ status: 'UNSAT', core: [[b, true]] });
  });

  test('a loop gets models one by one, and may be left early', async () => {
    const control = await grounded('{ p(1..60) }.');
    const models = control.models();
    expect(() => models.result).toThrow(/no result until/);
    for await (const model of models) {
      await expect(control.statistics()).rejects.toThrow(/inside a loop over its models/);
      if (model.number === 3) break;
    }
    expect(models.result).toMatchObject({ status: 'SAT', exhausted: false });
    expect((await control.statistics()).summary.models.enumerated).toBe(3);
  });

  test('optimisation gives costs by priority, and optN every optimum', async () => {
    const control = await grounded('1 { a; b; c } 1. :~ a. [1@2] :~ b. [5@1] :~ c. [5@1, c]');
    const { model, exhausted } = await control.solve();
    expect([model.cost, exhausted]).toEqual([[0, 5], true]);
    await control.configure({ 'solve.opt_mode': 'optN' });
    const optimal = [];
    for await (const each of control.models())
      if (each.optimalityProven) optimal.push(sorted(each));
    expect(optimal.sort()).toEqual(['b', 'c']);
  });

  test("the optimum's cost may be beyond 32 bits", async () => {
    const control = await grounded('4 { a(1..5) }. :~ a(X). [2000000000, X]');
    expect((await control.solve()).model.cost).toEqual([8e9]);
  });

  test('the last model holds the brave or cautious consequences', async () => {
    const control = await grounded('1 { a; b } 1. c :- a. c :- b. { d }. :- d.');
    for (const [mode, atoms] of [
      ['brave', 'a b c'],
      ['cautious', 'c'],
    ]) {
      await control.configure({ 'solve.enum_mode': mode });
      const { model } = await control.solve();
      expect([model.type, sorted(model)]).toEqual([mode, atoms]);
    }
  });

  test('a model has what is shown, or all atoms', async () => {
    const control = await grounded('a. -b. #show -b/0. #show (1, "x y") : a.');
    expect(await answers(control)).toEqual(['(1,"x y") -b']);
    expect(await answers(control, { allAtoms: true })).toEqual(['-b a']);
  });

  test('calls that are not awaited are carried out in order', async () => {
    const control = await newControl();
    const calls = [control.add('a.'), control.ground(), control.solve()];
    expect(String((await Promise.all(calls))[2].model)).toBe('a');
  });
});

test('Towers of Hanoi is solved step by step, and each step grounds only its own part', async () => {
  const control = await newControl({ arguments: [] });
  await control.add('peg(a; b; c). disk(1..3). on(D, a, 0) :- disk(D).');
  await control.add(
    `1 { move(D, P, t) : disk(D), peg(P) } 1.
     on(D, P, t) :- move(D, P, t).
     moved(D, t) :- move(D, P, t).
     on(D, P, t) :- on(D, P, t - 1), not moved(D, t).
     :- moved(D, t), on(D, P, t - 1), on(E, P, t - 1), E < D.
     :- move(D, P, t), on(E, P, t - 1), E <= D.
     #external goal(t).
     :- goal(t), disk(D), not on(D, c, t).`,
    { part: 'step', parameters: ['t'] },
  );
  await control.ground();
  let heads = [];
  await control.observe({ rule: (_choice, head) => heads.push(...head) });

  const headCounts = [];
  let result;
  for (let t = 1; result?.status !== 'SAT'; t++) {
    heads = [];
    await control.releaseExternal(Sym.parse(`goal(${t - 1})`));
    await control.ground([['step', [Sym.number(t)]]]);
    await control.assignExternal(Sym.parse(`goal(${t})`), true);
    const defined = (await control.symbolicAtoms()).filter(({ literal }) =>
      heads.includes(literal),
    );
    expect(new Set(defined.map(({ symbol }) => symbol.arguments.at(-1).number))).toEqual(
      new Set([t]),
    );
    headCounts.push(heads.length);
    result = await control.solve();
  }

  const moves = result.model.symbols.filter(({ name }) => name === 'move');
  moves.sort((x, y) => Sym.compare(x.arguments[2], y.arguments[2]));
  expect(moves.map((move) => move.arguments.slice(0, 2).join('')).join(' ')).toBe(
    '1c 2b 1b 3c 1a 2c 1c',
  );
  expect(headCounts).toHaveLength(7);
  expect(headCounts[6]).toBeLessThanOrEqual(headCounts[3]);
});

describe('inspection', () => {
  test('constants override the program, and can be read', async () => {
    const constants = { n: Sym.string('two words') };
    const control = await grounded('#const n = 1. #const m = 2 + 3. p(n).', { constants });
    expect(await answers(control)).toEqual(['p("two words")']);
    expect(await control.constant('m')).toEqual(Sym.number(5));
    expect(await control.constant('other')).toBeUndefined();
  });

  test('symbolic atoms are listed, by signature too', async () => {
    const control = await grounded('p(1). { p(2) }. #external -q.');
    expect(await control.symbolicAtoms({ name: 'p', arity: 1 })).toMatchObject([
      { symbol: Sym.parse('p(1)'), isFact: true, isExternal: false },
      { symbol: Sym.parse('p(2)'), isFact: false },
    ]);
    expect(await control.symbolicAtoms({ name: 'q', arity: 0, positive: false })).toMatchObject([
      { isExternal: true },
    ]);
    expect(await control.signatures()).toContainEqual({ name: 'q', arity: 0, positive: false });
    expect(await control.symbolicAtom(a)).toBeUndefined();
  });

  test('a bad setting is refused, and the Control lives on', async () => {
    const control = await grounded('{ a; b }.');
    await expect(control.configure({ 'solve.modles': 1 })).rejects.toMatchObject({
      hint: 'did you mean `solve.models`?',
    });
    await expect(control.configure({ 'solve.models': 'x' })).rejects.toThrow(/cannot be set to x/);
    await control.configure({ 'solve.models': 2 });
    expect((await control.configuration())['solve.models']).toBe('2');
    expect(await answers(control)).toHaveLength(2);
  });
});

describe('functions', () => {
  test("a function may wait or give nothing, and the program's Lua is still found", async () => {
    const control = await newControl();
    await control.add(`#script (lua) function twice(x) return 2 * x.number end #end.
      p(@slow(@twice(2))). q(@none()).`);
    await control.ground(['base'], { functions: { slow: (x) => sleep(5, x), none: () => [] } });
    expect(await answers(control)).toEqual(['p(4)']);
  });

  test("a function's failure names the place of the call, and keeps its cause", async () => {
    const control = await newControl();
    await control.add('a.\np(@f(1)).');
    const cause = new Error('100%s wrong');
    await expect(
      control.ground(['base'], { functions: { f: () => Promise.reject(cause) } }),
    ).rejects.toMatchObject({
      message: '<block>:2:3-8: error: error calling f:\n  100%s wrong',
      cause,
    });
  });

  test('a function that never returns is held to the time limit', async () => {
    const control = await newControl();
    await control.add('p(@f()).');
    const options = { functions: { f: () => new Promise(() => {}) }, timeLimit: 0.3 };
    await expect(control.ground(['base'], options)).rejects.toMatchObject({ code: 'time-limit' });
  });
});

describe('mistakes', () => {
  test('an error names the included file and its line, and ends the Control', async () => {
    const app = new TestApp({ 'main.lp': '#include "sub/b.lp".', 'sub/b.lp': 'a.\np(X) :- a.' });
    const control = await newControl();
    await control.load(app.path('main.lp'));
    await expect(control.ground()).rejects.toThrow(`${app.path('sub/b.lp')}:2:1-11: error: unsafe`);
    await expect(control.solve()).rejects.toMatchObject({ code: 'closed' });
  });

  test('warnings go to the listener', async () => {
    const messages = [];
    await grounded('a :- b.', { onWarning: (message) => messages.push(message) });
    expect(messages).toEqual([expect.stringMatching(/^<block>:1:6-7: info: atom does not occur/)]);
  });

  test('an unknown argument is refused', async () => {
    await expect(Control.create({ arguments: ['--nope'] })).rejects.toMatchObject({
      code: 'usage',
      message: expect.stringContaining("unknown option: 'nope'"),
    });
  });
});

describe('limits', () => {
  test('a search that is stopped gives its best model, and the Control goes on', async () => {
    const control = await grounded(PIGEONS);
    const result = await control.solve({ timeLimit: 0.5 });
    expect(result).toMatchObject({ interrupted: true, exhausted: false });

    const stop = new AbortController();
    const reason = new Error('enough');
    const onModel = (model) => model.cost[0] === 1 && stop.abort(reason);
    await expect(control.solve({ signal: stop.signal, onModel })).rejects.toBe(reason);

    await control.add(':- housed(4..16).', { part: 'fewer' });
    await control.ground(['fewer']);
    expect(await control.solve()).toMatchObject({ interrupted: false, model: { cost: [13] } });
  });

  test('a time limit ends a loop that has models without end', async () => {
    const models = (await grounded('{ p(1..60) }.')).models({ timeLimit: 0.2 });
    for await (const model of models) expect(model.cost).toEqual([]);
    expect(models.result.interrupted).toBe(true);
  });

  test.each([
    ['time-limit', {}, { timeLimit: 0.3 }, 'grounding reached its time limit of 0.3 s'],
    ['memory-limit', { memoryLimit: 32 }, {}, 'clingo reached its memory limit of 32 MB'],
  ])(
    'a runaway grounding stops at its %s, and others go on',
    async (code, options, limits, message) => {
      const [control, other] = await Promise.all([newControl(options), grounded('a.')]);
      await control.add(RUNAWAY);
      await expect(control.ground(['base'], limits)).rejects.toMatchObject({ code, message });
      expect(await answers(other)).toEqual(['a']);
    },
  );

  test('memory that a script is refused counts as the limit too', async () => {
    const control = await newControl({ memoryLimit: 32 });
    const greedy = control.add('#script (lua) text = string.rep("x", 1 << 26) #end.');
    await expect(greedy).rejects.toMatchObject({ code: 'memory-limit' });
  });

  test('the memory limit is never passed', async () => {
    const control = await newControl({ memoryLimit: 100 });
    // Each string is a megabyte, and `@` calls tell us how many there are.
    await control.add(`#script (lua)
      local kept = {}
      function keep(n) kept[n.number] = string.rep('x', 2 ^ 20 // 1); return n end
      #end.
      p(0). p(@count(@keep(N + 1))) :- p(N).`);
    let megabytes = 0;
    const count = (n) => ((megabytes = n.number), n);
    await expect(control.ground(['base'], { functions: { count } })).rejects.toMatchObject({
      code: 'memory-limit',
    });
    expect(megabytes).toBeGreaterThan(80);
    expect(megabytes).toBeLessThan(100);
  });

  test('a misspelt limit is refused, and not passed over', async () => {
    const control = await grounded('a.');
    await expect(control.solve({ timelimit: 1 })).rejects.toMatchObject({
      code: 'usage',
      hint: 'did you mean `timeLimit`?',
    });
    expect(await answers(control)).toEqual(['a']);
  });

  test('closing ends a search at once', async () => {
    const control = await grounded(PIGEONS);
    const search = control.solve({ onModel: () => void control.close() });
    await expect(search).rejects.toMatchObject({ code: 'closed' });
  });
});

test('the package exports the library, and a Control left open lets the process end', () => {
  const script = `import * as asp from 'deepdive-ts/asp';
    const control = await asp.Control.create();
    await control.add('a.');
    await control.ground();
    console.log(Object.keys(asp).join(), String((await control.solve()).model));`;
  const options = { cwd: packageFile('.'), encoding: 'utf8', timeout: 60_000 };
  expect(spawnSync(process.execPath, ['--input-type=module', '-e', script], options)).toMatchObject(
    {
      status: 0,
      stdout: 'AspError,Control,Sym a\n',
      stderr: '',
    },
  );
});
