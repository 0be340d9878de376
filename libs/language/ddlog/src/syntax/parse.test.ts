import fc from 'fast-check';
import { compileProgram, compileQuery, precedenceNotes } from '../index.js';
import { compiled, expectMarked } from '../testing/marked-source.js';

const R = 'r(a int, b text).\n';
const compile = (text) => compileProgram({ name: 'app.ddlog', text });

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

describe('mangled text gives diagnostics, never a crash', () => {
  const PROGRAM = `
    @source doc(@key id bigint, body text, words text[], meta json).
    tag?(@key id bigint, kind varchar(8)). good?(id bigint). word(id bigint, w text).
    @parallelism(2) function cut over rows like sized returns rows like word
      implementation "udf/cut.py" handles tsj lines.
    word += cut(i, n) * | 9 :- sized(i, n); doc(i, _, _, _), OPTIONAL[sized(i, n), n > 1].
    sized(i, COUNT(w) + 1) :- doc(i, b, w, _), [b LIKE "%a\\n"; !w[1] = b || "x"], ALL[doc(j, _, _, _), j < 9].
    both(i, NULL, ARRAY_AGG(m)) :- OPTIONAL[doc(i, _, _, m)], OPTIONAL[word(i, _)].
    both(i, f(w), NULL) :- word(i, w), doc(j, b, _, _), [i = j; w = b] and not EXISTS[sized(j, 2)].
    good(i) = if n > 2 then TRUE else NULL end @ 0.5 :- sized(i, n).
    @label(TRUE) tag(i, w :: varchar(8)) :- word(i, w).
    @name("pairs") @weight(a, b) @feature_value(-i * 2) tag(i, a) ^ tag(i + 1, b) :- TRUE.
    @weight(-1.5) @semantics("ratio") good(i), !good(j) => good(k) | 5 :- i < j, word(k, _).
    best(i, @order_by("DESC") p) | 3 :- good_inference(i, _, _, _, p).`;
  const QUERY =
    'n(i, COUNT(1)) :- word(i, _). @order_by(dir="DESC") c, MAX(i) * | 3 ?- n(i, c); n(c, i).';
  const piecesOf = (text) => text.match(/"[^"]*"|[\w.]+|:-|\?-|::|=>|\+=|\s+|[^]/g);

  const mangled = (text) => {
    const pieces = piecesOf(text);
    const place = fc.nat(pieces.length - 1);
    const filler = fc.oneof(
      { weight: 6, arbitrary: fc.constantFrom(...piecesOf(PROGRAM + QUERY)) },
      fc.constantFrom('', 'constructor', '__proto__', '"', '\\', '/*', '\ud800', '\0', '1e999'),
      fc.string({ unit: 'binary', maxLength: 3 }),
    );
    const edit = fc.tuple(place, fc.constantFrom(0, 1, 1, 1, 5, 1000), filler);
    const swap = fc.tuple(place, fc.constantFrom(...pieces.filter((each) => /^\w/.test(each))));
    return fc
      .tuple(fc.array(edit, { maxLength: 3 }), fc.array(swap, { maxLength: 12 }))
      .map(([edits, swaps]) => {
        const result = [...pieces];
        for (const [at, word] of swaps) if (/^\w/.test(result[at])) result[at] = word;
        for (const [at, removed, inserted] of edits) result.splice(at, removed, inserted);
        return result.join('');
      });
  };
  const expectSound = (text, output, diagnostics) => {
    expect(output === undefined).toBe(diagnostics.some(({ severity }) => severity === 'error'));
    for (const { range, message, hint } of diagnostics) {
      expect(0 <= range.start && range.start <= range.end && range.end <= text.length).toBe(true);
      expect(`${message} ${hint}`).not.toContain('undefined');
    }
  };

  test('in a program', () => {
    expect(compile(PROGRAM).diagnostics).toEqual([]);
    const property = fc.property(mangled(PROGRAM), (text) => {
      const { program, diagnostics } = compile(text);
      expectSound(text, program, diagnostics.concat(precedenceNotes({ name: '', text })));
    });
    fc.assert(property, { seed: 1, numRuns: 400 });
  });

  test('in a query', () => {
    const program = compiled(PROGRAM);
    expect(compileQuery({ name: '', text: QUERY }, program).diagnostics).toEqual([]);
    const property = fc.property(mangled(QUERY), (text) => {
      const { sql, diagnostics } = compileQuery({ name: '', text }, program);
      expectSound(text, sql, diagnostics);
    });
    fc.assert(property, { seed: 2, numRuns: 400 });
  });
});
