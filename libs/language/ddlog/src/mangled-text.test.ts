import fc from 'fast-check';
import { compileProgram, compileQuery, precedenceNotes } from './index.js';
import { compiled } from './testing/marked-source.js';

const compile = (text) => compileProgram({ name: 'app.ddlog', text });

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
