import { precedenceNotes } from './index.js';
import { expectMarked } from './testing/marked-source.js';

const notes = (source) => ({ diagnostics: precedenceNotes(source) });

describe('what the original DeepDive read otherwise is pointed out', () => {
  test.each([
    [
      'q(«a * b + c») :- r(a, b, c).',
      'precedence',
      '`(a * b) + c`, but the original DeepDive read `a * (b + c)`',
    ],
    ['q(a) :- r(a, b, c), f(«a - b - c - 1») > 0.', 'precedence', '`a - (b - (c - 1))`'],
    ['@weight(«a / b * c») v(a) :- r(a, b, c).', 'precedence', '`a / (b * c)`'],
    ['q(«(a / b) :: float») :- r(a, b, _).', 'precedence', '`a / b::float`'],
    ['q(a) :- r(a, «a», _).', 'upstream-reading', 'must be equal'],
    ['q(a) :- r(a, _, _), «ALL[s(a, b), b > 1]».', 'upstream-reading', 'any row did not match'],
    ['«@weight("w", a)» v(a) :- TRUE.', 'upstream-reading', 'just one'],
  ])('%s', (text, ...expected) => {
    expectMarked(text, [expected], notes);
  });
});

test('what both read alike is left alone', () => {
  const text = `q((a * b) + c, a || "-" || b, a :: float) :- r(a, b, c), s(a, a), ALL[s(d, _), d > a].
    @weight("w") v(a) :- TRUE.`;
  expectMarked(text, [], notes);
});

test('a chain gets a note just when grouping it from the right changes its value', () => {
  const OPERATORS = ['+', '-', '*', '/', '%'];
  const SAMPLES = [
    [100_003n, 1009n, 37n, 5n],
    [17n, 101n, 53n, 11n],
    [977n, 71n, 29n, 13n],
  ];
  // JavaScript's own precedence is the usual one, and its big integers divide as SQL's do.
  const evaluate = (text, values) => {
    try {
      return new Function('a', 'b', 'c', 'd', `return ${text}`)(...values);
    } catch {
      return 'divides by zero';
    }
  };
  for (const x of OPERATORS) {
    for (const y of OPERATORS) {
      for (const z of OPERATORS) {
        const [usual, fromRight] = [`a ${x} b ${y} c ${z} d`, `a ${x} (b ${y} (c ${z} d))`];
        const differs = SAMPLES.some((each) => evaluate(usual, each) !== evaluate(fromRight, each));
        const found = precedenceNotes({ name: '', text: `q(${usual}) :- r(a, b, c, d).` });
        expect([usual, found.length]).toEqual([usual, differs ? 1 : 0]);
      }
    }
  }
});
