import { checkModel } from './check/check-model.js';
import { SAMPLERS } from './settings.js';
import { Sources } from './sources.js';
import { failure, load, run } from './testing/run-model.js';

const unmarked = (marked) => marked.replace(/[«»]/g, '');
const marksOf = (marked) =>
  [...marked.matchAll(/«([^»]*)»/g)].map(({ 1: inside, index }, i) => ({
    start: index - 2 * i,
    end: index - 2 * i + inside.length,
  }));

function remarks(marked, severity) {
  return checkModel(new Sources([{ name: 'model.blog', text: unmarked(marked) }]))[severity];
}

test.each([
  ['type «A» type B;', 'does not end'],
  ['«qeury» 1;', 'did you mean `query`?'],
  ['type «Case»;', 'is a keyword'],
  ['query true «&&» false;', 'write `&`'],
  ['query 1 < 2 «<» 3;', 'do not chain'],
  ['query «"»a;', 'this string does not end'],
  ['query «“a”»;', 'plain double quotes'],
  ['query «"\\q"»;', 'is not an escape'],
  ['query 1; «/* a»', 'this comment does not end'],
  ['query «9007199254740993»;', 'too large'],
  ['random Real X «=» 1;', 'write `~`'],
  ['«param» Real X;', '`param` statements are not supported'],
  ['fixed «List»<Real> X = 1;', '`List<…>` types are not supported'],
  ['fixed «Character» X = 1;', '`Character` is not supported'],
  ['query «{1 -> 2}»;', 'a map as a value is not supported'],
  ['random Real X ~ «Cauchy»(0, 1);', '`Cauchy` is not declared, nor a supported'],
  ['random Real X ~ «Gausian»(0, 1);', 'did you mean `Gaussian`?'],
  ['random Real X ~ «Gaussian(0)»;', 'it takes (Real, Real)'],
  ['random Real X ~ 1 + «Gaussian»(0, 1);', 'cannot be used as a value'],
  ['random Integer X ~ «Gaussian(0, 1)»;', 'must be Integer, but this is Real'],
  ['random «Bool» X ~ true;', 'there is no type `Bool`'],
  ['type A; distinct A X; fixed Real «X» = 1;', 'already declared'],
  ['fixed Real F(Real x) = x; query «F(1, 2)»;', 'takes 1 argument, not 2'],
  ['fixed Real F(Real x, Real «x») = x;', 'named twice'],
  ['random Real X(Timestep t) ~ 1; query X(«0»);', 'as in `@0`'],
  ['random Real X ~ 1; fixed Real Y = 2 * «X»;', 'cannot depend on something random'],
  ['random Boolean B ~ true; obs B = «1»;', 'this is Integer and the first Boolean'],
  ['query if «1» then 2;', 'must be Boolean'],
  ['query {x for Real «x»};', 'every Real'],
  ['query exists Integer «i» i > 0;', 'bound it'],
  ['type A; distinct A All[2]; query «All»;', 'as in `All[0]`'],
  ['type A; type B; origin A Source(B); #B(«Sorce» = a) ~ 1;', 'did you mean `Source`?'],
  ['type A; #A ~ 1; #«A» ~ 2;', 'already has a number statement'],
  ['#«Integer» ~ 1;', 'is built in'],
  ['type A; distinct A X; obs {a for A a} = «{X, Y}»;', 'mixes new names'],
  ['type A; #A ~ 1; query a for «A» a;', 'must not depend on anything random'],
  ['fixed Real F(Real x) = TabularInterp(1, 1, 2, «3»);', 'incomplete'],
  ['query loadRealMatrix(«"absent.txt"»);', 'there is no such file'],
])('`%s` is refused: %s', (marked, words) => {
  const errors = remarks(marked, 'errors');
  expect(errors.map(({ range }) => range)).toEqual(marksOf(marked));
  expect(`${errors[0].message} ${errors[0].hint}`).toContain(words);
});

test('every faulty statement is reported, in the form that DDlog has', () => {
  expect(() => load('random Boolean Rain ~ true;\nquery Rian;\nquery 1 + true;')).toThrow(
    /^model.blog:2:7: error: `Rian` is not .*\n {2}2 \| query Rian;\n {4}\| {7}\^{4}\n {2}hint: did you mean `Rain`\?\n\nmodel.blog:3:7: error/,
  );
});

test('an expression that the Java BLOG reads in another order gets a warning', () => {
  const marked =
    'query true | «false & false»; query 2 * «3 ^ 2»; query -«2 ^ 2»; query 2 * (3 ^ 2) + 1 ^ 2;';
  expect(remarks(marked, 'warnings').map(({ range }) => range)).toEqual(marksOf(marked));
  const values = run(unmarked(marked)).answers.map(
    ({ distribution }) => Object.keys(distribution)[0],
  );
  expect(values).toEqual(['true', '18', '-4', '19']);
});

test('nesting without end is an error and no crash', () => {
  expect(failure(`query ${'('.repeat(100_000)}1;`).words).toContain('nested too deeply');
});

describe.each(SAMPLERS)('under %s', (sampler) => {
  test.each([
    [
      'random Integer N ~ UniformInt(1, 2); obs N > 0 = true; «obs N = 3»; query N;',
      'the evidence is impossible',
    ],
    [
      'random Boolean B ~ BooleanDistrib(0.5); obs B = true; «obs B = false»; query B;',
      'as far as `obs B = false`',
    ],
    ['random Boolean «A» ~ !A; query A;', '`A` depends on itself'],
    [
      'random Boolean «A»(Integer i) ~ A((i + 1) % 7); obs A(0) = true; query 1;',
      'depends on itself',
    ],
    [
      'random Real «X»(Integer i) ~ Gaussian(X(i + 1), 1); obs X(0) > 0 = true; query 1;',
      'the recursion does not end',
    ],
    [
      'fixed Integer F(Integer i) = 1 + «F(i + 1)»; query F(0);',
      'the recursion of `F` does not end',
    ],
    [
      'type A; distinct A Z; origin A P(A); #A(P = a) ~ 2; query #«A»;',
      'the recursion does not end',
    ],
    [
      'random Real V ~ -1; random Real X ~ «Gaussian(0, V)»; query X;',
      'the variance must be positive and finite, but it is -1',
    ],
    ['random Boolean B ~ if false then «BooleanDistrib(1.5)»; query B;', 'from 0 to 1'],
    ['random Real M ~ null; random Real X ~ Gaussian(«M», 1); query X;', 'is null'],
    ['random Real X ~ «DontCare()»; query X;', 'must be observed'],
    ['type A; #«A» ~ 0 - 1; query #A;', 'never negative'],
    ['type A; origin Integer K(A); #A(K = k) ~ 1; query {a for A «a»};', 'every Integer'],
    ['query «1 / (2 - 2)»;', 'divided by zero'],
    ['query «0.0 / 0.0»;', 'not a number'],
    ['query «[1, 2][2]»;', 'the index 2 is not from 0 to 1'],
    ['query «eye(2) * eye(3)»;', 'a 2×2 matrix does not go with a 3×3 one'],
    ['fixed Real «F»(Real x); query F(1);', 'has no definition'],
  ])('`%s` fails: %s', (marked, words) => {
    const found = failure(unmarked(marked), { sampler, samples: 20, chains: 1 });
    expect(found).toEqual({ at: /«(.*)»/.exec(marked)[1], words: expect.stringContaining(words) });
  });
});

test('rejection sampling of an observed real says what to use', () => {
  const text = 'random Real X ~ Gaussian(0, 1); obs X = 1; query X;';
  expect(failure(text, { sampler: 'rejection', samples: 100 }).words).toContain('`lw`');
});

test('an observation at an infinite density is refused', () => {
  const text = 'random Real X ~ Beta(0.5, 0.5); obs X = 0; query X;';
  for (const sampler of ['lw', 'mh', 'particle'])
    expect(failure(text, { sampler }).words).toContain('infinite');
});
