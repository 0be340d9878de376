import { compiled, expectMarked } from '../testing/marked-source.js';

const ROWS = 'function f over (a int) returns (a int) implementation';
const RELATIONS = 'function f returns (a int) implementation';

test.each([
  [`${ROWS} "f.py" handles tsj lines.`, 'process'],
  [`${ROWS} "f.lookup".`, 'lookup'],
  [`${ROWS} "f.lookup" handles tsj lines.`, 'process'],
  [`${ROWS} "clingo f.lp" handles tsv lines.`, 'process'],
  [`${RELATIONS} "f.lp".`, 'asp'],
])('`%s` has the runtime %s', (text, runtime) => {
  expect(compiled(text).functions[0].runtime).toBe(runtime);
});

test.each([
  [`${ROWS} «"f.py"».`, 'syntax', 'expected `handles`'],
  [`${ROWS} «"f.lp"».`, 'reasoner-form', 'takes whole relations'],
  [`${ROWS} «"f.lp"» handles tsj lines.`, 'reasoner-form', 'takes whole relations'],
  [`${RELATIONS} «"f.py"».`, 'reasoner-form', 'implemented by one .lp file'],
  [`${RELATIONS} «"f.lookup"».`, 'reasoner-form', 'a .lookup file takes rows'],
])('`%s` does not suit its runtime', (text, code, words) => {
  expectMarked(text, [[code, words]]);
});
