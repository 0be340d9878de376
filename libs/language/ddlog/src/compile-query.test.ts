import { compileQuery } from './index.js';
import { compiled, expectMarked } from './testing/marked-source.js';

const program = compiled('person(id int, name text).');

describe("a query's fault is pointed at", () => {
  test.each([
    ['?- «persno»(x, _)', 'unknown-relation', 'did you mean `person`'],
    ['?- «person(x)»', 'column-count', 'person(id, name)'],
    ['«y» ?- person(x, _)', 'unbound-variable', '`y`'],
    ['person(x, _)«»', 'syntax', '`?- body.`'],
    ['q(x) :- person(x, _).«» ', 'missing-query', '`?-`'],
    ['q(x) :- person(x, _)«» ?- q(x)', 'missing-period', 'add `.`'],
    ['«person»(x) :- n(x). n(1) :- TRUE. ?- person(x).', 'redefined-relation', 'another name'],
    ['?- person(x, _). «?- person(_, y)».', 'misplaced-statement', 'only one'],
    ['«?- person(x, _); person(_, y)»', 'empty-query', 'same variables'],
    ['@order_by(«"UP"») x ?- person(x, _)', 'bad-annotation', '"DESC"'],
    ['a(x) :- «a»(x). ?- a(x)', 'cycle', '`a` needs `a`'],
  ])('%s', (text, ...expected) => {
    const { sql } = expectMarked(text, [expected], (source) => compileQuery(source, program));
    expect(sql).toBeUndefined();
  });
});

test('without a program, a query is told why it finds no relation', () => {
  const expected = [['unknown-relation', 'no app.ddlog']];
  expectMarked('?- «person»(x, _).', expected, (source) => compileQuery(source, undefined));
});

test('a few rows are shown without sorting them all', () => {
  const { sql } = compileQuery({ name: '', text: '| 5 ?- person(x, _).' }, program);
  expect(sql).toBe('SELECT\n  r0."id" AS "x"\nFROM "person" AS r0\nLIMIT 5');
});
