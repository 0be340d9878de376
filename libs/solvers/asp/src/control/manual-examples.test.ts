// The results that clingo's API manuals print for their examples.
import { Sym } from '../public.js';
import { newControl } from '../testing/controls.js';

async function printed(control) {
  const lines = [];
  const { status } = await control.solve({ onModel: (model) => lines.push(String(model)) });
  return [...lines, status];
}

const plainControl = () => newControl({ arguments: [] });

test('a choice is ground and solved', async () => {
  const control = await plainControl();
  await control.add('1 { a; b }.');
  await control.ground();
  expect(await printed(control)).toEqual(['a', 'SAT']);
});

test('a function returns one symbol or several', async () => {
  const control = await plainControl();
  await control.add('p(@inc(10)).\nq(@seq(1,2)).');
  const functions = { inc: (x) => Sym.number(x.number + 1), seq: (x, y) => [x, y] };
  await control.ground([['base', []]], { functions });
  expect(await printed(control)).toEqual(['p(11) q(1) q(2)', 'SAT']);
});

test('a function takes no arguments', async () => {
  const control = await plainControl();
  await control.add('p(@f()).');
  await control.ground(['base'], { functions: { f: () => Sym.number(42) } });
  expect(await printed(control)).toEqual(['p(42)', 'SAT']);
});

test('the backend adds a fact', async () => {
  const control = await plainControl();
  const a = Sym.function('a');
  await control.backend(async (backend) => backend.rule([await backend.atom(a)]));
  expect((await control.symbolicAtom(a)).isFact).toBe(true);
  expect(await printed(control)).toEqual(['a', 'SAT']);
});

test('a ground theory atom is added, as aspif', async () => {
  const control = await plainControl();
  const terms = ['9 1 0 1 p', '9 1 1 1 a', '9 0 2 1', '9 1 3 1 f', '9 2 4 3 2 1 2'];
  await control.add(['asp 1 0 0', ...terms, '9 4 0 1 4 0', '9 5 0 0 1 0', '0', ''].join('\n'));
  expect(await control.theoryAtoms()).toEqual([{ text: '&p{f(a,1)}', literal: 0 }]);
});
