import { compiled, expectMarked } from '../testing/marked-source.js';

const R = 'r(a int, b text).\n';

describe('a syntax error is pointed at, with its likely fix', () => {
  test.each([
    ['q(x) :- r(x, _)«»\np(x) :- q(x).', 'missing-period', 'add `.`'],
    ['s(a int)«»\nv?(a int).', 'missing-period', 'add `.`'],
    ['q(x) :- r(x, _)«» # the end', 'missing-period', 'add `.`'],
    ['q(x) :- r(x, _)\n«r»(x, _).', 'syntax', 'with commas'],
    ['q(x) :- r(x, _) «[»x > 1].', 'syntax', 'with commas'],
    ['q(x) :- r(x, _), «.»', 'syntax', 'remove the comma'],
    ['s(a int, «)».', 'syntax', 'remove the comma'],
    ['s(a int «b» int).', 'syntax', 'separate the columns'],
    ['s(a int, b«)».', 'syntax', 'expected a type'],
    ['s(a«:» int).', 'syntax', '`name type`'],
    ['s(a, b)«.»', 'syntax', 'gives each column a type'],
    ['q(x) :- r(x, _), x «==» 1.', 'syntax', 'written `=`'],
    ['q(x) :- r(x, _), 1 < x «<» 3.', 'syntax', 'chained'],
    ['q(x) :- r(x, _), x IS «3».', 'syntax', '`=` or `!=`'],
    ['q(if x > 1 then 2«)» :- r(x, _).', 'syntax', 'expected `end`'],
    ['q(x) | «1.5» :- r(x, _).', 'syntax', '`| 10`'],
    ['q(x) :- r(x, _) «weight» = x.', 'syntax', '`@weight(…)`'],
    ['q(x) :- r(x, _), x > «\u0007».', 'syntax', 'U+0007'],
    ['«%» a remark.', 'syntax', 'starts with `#`'],
    ['q(x) :- r(x, «"a)».', 'unfinished-string', 'close it'],
    ["q(x) :- r(x, «'a'»).", 'wrong-quotes', 'write "a"'],
    ['q(x) :- r(x, «“a”»).', 'wrong-quotes', 'write "a"'],
    ['q(x) :- r(x, "a«\\d»").', 'unknown-escape', '\\\\d'],
    ['q(x) :- r(x, «"\\u0000"»).', 'bad-character', 'zero'],
    ['«/*» q. */', 'block-comment', '`#`'],
    ['v?(a int) «Categorical(3)».', 'old-categorical', 'v?(@key a int, category int).'],
    ['v?(a int). @weight(1) «Multinomial»(v(x), v(y)) :- TRUE.', 'old-multinomial', '^'],
    ['v?(a int). @weight(1) v(x) ^ v(y) «=>» v(z) :- TRUE.', 'syntax', 'one of'],
    ['function f over (a int) returns (a int) implementation "f" handles «csv» lines.', 'syntax'],
    ['«?- r(x, _)».', 'misplaced-statement', 'deepdive query'],
  ])('%s', (text, ...expected) => {
    expect(expectMarked(R + text, [expected]).program).toBeUndefined();
  });
});

test('one compile reports the faults of every statement, and none that follow from them', () => {
  expectMarked(
    `@source people(id int «name» text).
     likes?(a int, b«)».
     function f over (a int) returns «implementation» "f" handles tsj lines.
     pairs(x, y) :- people(x, _), people(y, «"oops)».
     out(a int).
     out += f(x) :- pairs(x, _).
     likes(x, y) = TRUE :- pairs(x, y).
     @weight(1) likes(x, y) => likes(y, x) :- !pairs(x, x).
     sure(x) :- likes_inference(x, _, _, _, _, _).
     last(«z») :- out(x).`,
    [['syntax'], ['syntax'], ['syntax'], ['unfinished-string'], ['unbound-variable']],
  );
});

test('a relation that a broken statement swallows is not called unknown', () => {
  expectMarked('a(x int\n«b»(x int).\nc(x) :- a(x), b(x).', [['syntax']]);
});

test('comments, a byte-order mark and any kind of line end are only layout', () => {
  const plain = compiled('r(a int).\nq(x) :- r(x).').relations[1].rules[0].sql;
  for (const end of ['\n', '\r\n', '\r']) {
    const text = `\ufeff# one${end}r(a int#two${end}).// three${end}q(x):-r(x).#`;
    expect(compiled(text).relations[1].rules[0].sql).toBe(plain);
  }
});

test('keywords can be names', () => {
  const { relations } = compiled(
    `function(end int, v int, if int, not int, all int[]).
     rows(end, v, if, not, all[1]) :- function(end, v, if, not, all), end > 1.`,
  );
  expect(relations.map(({ name }) => name)).toEqual(['function', 'rows']);
});

test('types may have several words, sizes and dimensions', () => {
  const [{ columns }] = compiled(
    'r(a DOUBLE PRECISION, b numeric(10, 2), c timestamp(3) with time zone, d int[][]).',
  ).relations;
  expect(columns.map(({ type }) => type)).toEqual([
    'double precision',
    'numeric(10,2)',
    'timestamp(3) with time zone',
    'int[][]',
  ]);
});
