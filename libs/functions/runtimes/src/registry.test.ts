import { compileProgram } from '#language/ddlog';
import { runtimeNamed, RUNTIMES } from './index.js';

test.each([
  ['mln', 'mln'],
  ['lp', 'asp'],
  ['blog', 'blog'],
  ['dblog', 'blog'],
])('a .%s file is run by the reasoner %s', (ending, runtime) => {
  const text = `function f returns (a int) implementation "udf/f.${ending}".`;
  const { program } = compileProgram({ name: 'app.ddlog', text }, RUNTIMES);
  expect(program.functions[0].runtime).toBe(runtime);
});

test('each ending is one word, and belongs to one runtime', () => {
  const endings = Object.values(RUNTIMES).flatMap(({ endings }) => endings);
  expect([...new Set(endings)]).toEqual(endings);
  for (const ending of endings) expect(ending).toMatch(/^\w+$/);
});

test('a worker says which runtime it lacks', () => {
  expect(() => runtimeNamed('newer', 'rows')).toThrow('no function runtime named newer');
});
