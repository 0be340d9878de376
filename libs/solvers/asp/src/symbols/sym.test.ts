import fc from 'fast-check';
import { Sym } from '../public.js';
import { grounded, newControl } from '../testing/controls.js';

const text = fc.string({ unit: fc.constantFrom(...'ab "\\\n\r\t%é\uffff😀'), maxLength: 4 });
const name = fc.constantFrom('a', 'b', 'aB', '_a', "a'", 'z9');
const { term } = fc.letrec((tie) => ({
  term: fc.oneof(
    { maxDepth: 3 },
    fc.integer().map(Sym.number),
    text.map(Sym.string),
    fc.constantFrom(Sym.infimum, Sym.supremum),
    fc
      .tuple(fc.oneof(name, fc.constant('')), fc.array(tie('term'), { maxLength: 3 }), fc.boolean())
      .map((parts) => Sym.function(...parts)),
  ),
}));

test('symbols print as clingo prints them', () => {
  const one = Sym.number(1);
  const symbols = [
    Sym.function('f', [one, Sym.string('a"\\\n')], false),
    Sym.tuple([]),
    Sym.tuple([one]),
    Sym.tuple([Sym.infimum, Sym.supremum]),
  ];
  expect(symbols.join(' ')).toBe(String.raw`-f(1,"a\"\\\n") () (1,) (#inf,#sup)`);
});

test('any symbol is read back from its text', () => {
  fc.assert(
    fc.property(term, (symbol) => {
      expect(Sym.parse(String(symbol))).toEqual(symbol);
      expect(Sym.parse(String(symbol)).equals(symbol)).toBe(true);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("symbols pass through clingo unchanged, and have clingo's order and equality", async () => {
  const symbols = fc.sample(term, { seed: 2, numRuns: 120 });
  const control = await newControl();
  await control.add(`s(I, @pick(I)) :- I = 0..${symbols.length - 1}.
    less(I, J) :- s(I, X), s(J, Y), X < Y.
    same(I, J) :- s(I, X), s(J, X).`);
  await control.ground(['base'], { functions: { pick: (i) => symbols[i.number] } });
  const expected = symbols.flatMap((a, i) => [
    `s(${i},${a})`,
    ...symbols.flatMap((b, j) => (Sym.compare(a, b) < 0 ? `less(${i},${j})` : [])),
    ...symbols.flatMap((b, j) => (a.equals(b) ? `same(${i},${j})` : [])),
  ]);
  const { model } = await control.solve();
  expect(model.symbols.map(String).sort()).toEqual(expected.sort());
});

test('arithmetic is worked out as clingo does', async () => {
  const terms = String.raw`1+2*3; 2**3**2; -2**2; 7/2; -7/2; -7\2; 7\-2; 1-2-3; 6^3?8&12; ~5; |3-9|
    ; 2**-1; 0x1F+0b11+0o17; ( 1 ); (1,2,); f(); - -a; -(1,2); #infimum; f( 1 , g(2*2) )`.split(
    ';',
  );
  const control = await grounded(terms.map((each, i) => `t(${i}, ${each}).`).join('\n'));
  const { model } = await control.solve();
  const values = model.symbols.toSorted(Sym.compare).map((atom) => atom.arguments[1]);
  expect(terms.map(Sym.parse)).toEqual(values);
});

test.each([
  ['f(X)', /without variables at column 3/],
  ['f(1', /expected `,` or `\)`/],
  ['"a', /closing quote/],
  ['"\\t"', /expected n, " or \\/],
  ['1 2', /expected the end/],
  ['1/0', /divides by zero/],
  ['a+1', /a is not a number/],
  ['2147483648', /beyond 32 bits/],
  ['65536*65536', /beyond 32 bits/],
  ['', /expected a term/],
])('the term `%s` is refused', (written, message) => {
  expect(() => Sym.parse(written)).toThrow(message);
});

test('what clingo could not hold is refused, not changed', () => {
  expect(() => Sym.number(2 ** 31)).toThrow(/32 bits/);
  expect(() => Sym.number(0.5)).toThrow(/not an integer/);
  expect(() => Sym.string('a\0b')).toThrow(/NUL/);
  expect(() => Sym.string('\ud800')).toThrow(/surrogate/);
  expect(() => Sym.function('p). q(')).toThrow(/not a name/);
  expect(() => Sym.tuple([1])).toThrow(/not a symbol/);
});
