import { compileProgram } from './index.js';
import { compiled } from './testing/marked-source.js';

const R = 'r(a int, b text).\n';
const compile = (text) => compileProgram({ name: 'app.ddlog', text });

describe('deep nesting is refused, and ordinary nesting is not', () => {
  test.each([
    ['(', 'x', ')'],
    ['[', 'x', ']'],
    ['abs(', 'x', ')'],
    ['-', 'x', ''],
    ['!', 'TRUE', ''],
    ['', 'x', ' + 1'],
    ['', 'x', '::int'],
    ['if TRUE then ', 'x', ' end'],
    ['EXISTS[r(y, _), [x = y; y = x + 1], ', 'TRUE', ']'],
  ])('%s%s%s', (open, core, close) => {
    const nest = (depth) => `${R}q(${open.repeat(depth)}${core}${close.repeat(depth)}) :- r(x, _).`;
    expect(compile(nest(20_000)).diagnostics.map(({ code }) => code)).toEqual(['too-deep']);
    expect(compile(nest(190)).diagnostics).toEqual([]);
  });
});

test('long lists and long chains of rules compile', () => {
  const many = (count, item) => Array.from({ length: count }, (_, index) => item(index));
  compiled(`${R}q(x) :- r(x, _), [${many(20_000, (i) => `x = ${i}`).join('; ')}].`);
  const chain = many(10_000, (i) => `c${i}(x) :- c${i + 1}(x).`).join('\n');
  expect(compiled(`${chain} c10000(a int).`).relations[0].name).toBe('c10000');
});
