import { Sym } from '../public.js';
import { answers, grounded, newControl, sorted } from '../testing/controls.js';

const atomsOf = (backend, ...names) =>
  Promise.all(names.map((name) => backend.atom(name ? Sym.parse(name) : undefined)));

test('rules, weight rules and minimize statements join the program', async () => {
  const control = await newControl();
  await control.backend(async (backend) => {
    const [a, b, c, heavy] = await atomsOf(backend, 'a', 'b', 'c', 'heavy');
    backend.rule([a, b, c], [], true);
    backend.weightRule([heavy], 3, [
      [a, 1],
      [b, 2],
      [c, 3],
    ]);
    backend.rule([], [-heavy]);
    backend.minimize(
      [
        [a, 1],
        [b, 1],
        [c, 5],
      ],
      2,
    );
  });
  await control.add('light :- not c.');
  await control.ground();
  const { model } = await control.solve();
  expect([sorted(model), model.cost]).toEqual(['a b heavy light', [2]]);
});

test('an external can be assigned later, and an assumption lasts one search', async () => {
  const control = await newControl();
  const e = await control.backend(async (backend) => {
    const [e, a] = await atomsOf(backend, 'e', 'a');
    backend.external(e, 'true');
    backend.rule([a], [], true);
    backend.assume([-a]);
    return e;
  });
  expect(await answers(control)).toEqual(['e']);
  await control.assignExternal(e, false);
  expect(await answers(control)).toEqual(['', 'a']);
});

test.each([['p(2)'], ['p(4)'], ['']])(
  'a heuristic steers the first model by `%s`',
  async (name) => {
    const control = await grounded('1 { p(1..5) } 1.', { arguments: ['--heuristic=Domain'] });
    await control.backend(async (backend) => {
      const [atom, three] = await atomsOf(backend, name, 'p(3)');
      if (!name) backend.rule([atom], [three]);
      backend.heuristic(atom, 'true', 1);
    });
    expect(await answers(control)).toEqual([name || 'p(3)']);
  },
);

test('edges rule out cycles, and atoms without a symbol stay unseen', async () => {
  const control = await grounded('#const n = 7. q.');
  await control.backend(async (backend) => {
    const [named, hidden] = await atomsOf(backend, '-p(n,"$")', '');
    backend.rule([named, hidden], [], true);
    backend.edge(1, 2, [named]);
    backend.edge(2, 1, [-hidden]);
  });
  expect(await answers(control)).toEqual(['-p(n,"$") q', 'q', 'q']);
  expect((await control.symbolicAtoms()).map(({ symbol }) => String(symbol)).sort()).toEqual([
    '-p(n,"$")',
    'q',
  ]);
});

test.each([
  [0, 1],
  [2, 4],
])('projecting on %i of 3 atoms leaves %i models', async (count, models) => {
  const control = await newControl({ arguments: ['0', '--project'] });
  await control.backend(async (backend) => {
    const atoms = await atomsOf(backend, 'a', '', 'c');
    backend.rule(atoms, [], true);
    backend.project(atoms.slice(0, count));
  });
  expect(await answers(control)).toHaveLength(models);
});

test('a bad statement is refused, and the Control lives on', async () => {
  const control = await grounded('a.');
  const kept = await control.backend(async (backend) => {
    expect(() => backend.rule([-1])).toThrow(/not an atom/);
    expect(() => backend.rule([1], [0])).toThrow(/not a literal/);
    expect(() => backend.minimize([[1, 2 ** 31]])).toThrow(/32 bits/);
    expect(() => backend.heuristic(1, 'up', 1)).toThrow(/not one of level/);
    await expect(backend.atom(Sym.number(1))).rejects.toThrow(/not an atom/);
    await expect(control.solve()).rejects.toThrow(/inside a backend/);
    return backend;
  });
  expect(() => kept.rule([1])).toThrow(/only until/);
  expect(await answers(control)).toEqual(['a']);
});
