import fc from 'fast-check';
import { equalsTerm, parseQuery } from './parse-query.js';

const show = ({ negated, field = '', operator, value, prefix }) =>
  `${negated ? '-' : ''}${field}${operator}${JSON.stringify(value)}${prefix ? '*' : ''}`;

const read = (query) =>
  parseQuery(query, (name) => name === 'name')
    .map((clause) => clause.map(show).join('|'))
    .join(' ');

test.each([
  ['ann "bo lee" marr*', ':"ann" :"bo lee" :"marr"*'],
  ['a OR b c OR -d AND NOT e', ':"a"|:"b" :"c"|-:"d" -:"e"'],
  ['name:ann http://x.org a.txt:3', 'name:"ann" :"http://x.org" :"a.txt:3"'],
  ['n>=3 n<4 n!=5 -n=null n="null"', 'n>="3" n<"4" -n="5" -n=null n="null"'],
  ['“curly quotes” "never closed', ':"curly quotes" :"never closed"'],
  ['OR a - b OR', ':"a" :"-" :"b"'],
])('%s', (query, expected) => {
  expect(read(query)).toBe(expected);
});

test("a facet's clause reads back as its value", () => {
  const unit = fc.constantFrom(...'"”“\\ *-=:\nnul😀', 'null', 'OR');
  fc.assert(
    fc.property(fc.option(fc.string({ unit })), (value) => {
      expect(read(`${equalsTerm('name', value)} x`)).toBe(`name=${JSON.stringify(value)} :"x"`);
    }),
    { seed: 1, numRuns: 500 },
  );
});
