import { compiled, expectMarked } from '../testing/marked-source.js';

const TARGETS = 'doc(@key id text). line(@key doc text, @key n int). loose(a int, b int).';

const referencesOf = (columns) =>
  compiled(`${TARGETS} r(${columns}).`)
    .relations.find(({ name }) => name === 'r')
    .references.map(({ name, relation, columns }) => {
      return `${name}: ${relation}(${columns.map(({ from, to }) => `${to} = ${from}`).join(', ')})`;
    });

test.each([
  ['@references("Doc") d text', ['doc: doc(id = d)']],
  ['@references("doc") a text, @references("doc") b text', ['a: doc(id = a)', 'b: doc(id = b)']],
  ['@references("line") doc text, @references("line") n int', ['line: line(doc = doc, n = n)']],
  ['@references(column="b", relation="loose", alias="X") c int', ['x: loose(b = c)']],
  [
    `@references("line", "doc", "from") @references("line", "doc", "to") d text,
     @references("line", "n", "from") m int, @references("line", "n", "to") n int`,
    ['from: line(doc = d, n = m)', 'to: line(doc = d, n = n)'],
  ],
])('%s', (columns, expected) => {
  expect(referencesOf(columns)).toEqual(expected);
});

test.each([
  ['«@references("dco")» d text', 'did you mean `doc`'],
  ['«@references("doc", "di")» d text', 'has no column `di`'],
  ['«@references("loose")» d int', 'no single `@key`'],
  ['«@references("line", "doc")» d text', 'refer to `n` too'],
  ['«@references(table="doc")» d text', 'its arguments are'],
  ['«@references» d text', 'no relation is named'],
])('%s is ignored, with a warning', (columns, words) => {
  const { program } = expectMarked(`${TARGETS} r(${columns}).`, [['bad-reference', words]]);
  expect(program.relations.flatMap(({ references }) => references)).toEqual([]);
});
