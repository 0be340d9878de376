import {
  failureOf,
  lines,
  mapOf,
  marginalRun,
  marginalsOf,
  sigmoid,
} from '../testing/in-process.js';
import { parseProgram } from './parse-program.js';

const close = (expected) =>
  Object.fromEntries(Object.entries(expected).map(([atom, p]) => [atom, expect.closeTo(p, 9)]));

describe("Tuffy's dialect", () => {
  test('a star closes a predicate, and the others stay open even with evidence', () => {
    const program = '*Rich(person)\nTall(person)\nHappy(person)\n1 Rich(x), Tall(x) => Happy(x)';
    const evidence = 'Rich(Al)\nTall(Bo)\n!Happy(Al)';
    expect(marginalsOf({ program, evidence })).toEqual(
      close({ 'Tall(Al)': sigmoid(-1), 'Happy(Bo)': 0.5 }),
    );
  });

  test('evidence that satisfies one part of an EXIST satisfies the whole', () => {
    const program = `*D(a)\n*R(a, b)\nX(a, b)\n2 EXIST y !D(x) v R(x,y) v X(x,y)\n-1 X(x,y)`;
    expect(marginalsOf({ program, evidence: 'D(A)\nR(A,U)\n!R(A,V)' })['X(A,V)']).toBeCloseTo(
      0.269,
      3,
    );
  });

  test('a condition under EXIST chooses the values that it ranges over', () => {
    const program = '*P(t)\nR(t, t)\nEXIST y P(x), [x != y] => R(x, y).';
    const found = marginalsOf({ program, evidence: 'P(A)\n!P(B)', query: 'R(A, y)' });
    expect(found).toEqual({ 'R(A,B)': 1, 'R(A,A)': 0.5 });
  });

  test('soft evidence is a prior, and opens an atom of a closed predicate', () => {
    const program = '*Wet(day)\n@1 Wet(d)';
    expect(
      marginalsOf({ program, evidence: '0.5 Wet(Mon) .25 !Wet(Tue)\n1 Wet(Wed)\n?Wet(Fri)' }),
    ).toEqual(
      close({
        'Wet(Mon)': sigmoid(1),
        'Wet(Tue)': sigmoid(1 + Math.log(3)),
        'Wet(Fri)': sigmoid(1),
      }),
    );
  });

  test('a key allows one true atom, and evidence of one rules out the others', () => {
    const program = 'Kind(doc d, kind k!)\n[Label] "a prior"\n1 Kind(d, News)';
    expect(marginalsOf({ program, evidence: 'Kind(One, Poem)\n!Kind(Two, Play)' })).toEqual(
      close({ 'Kind(Two,News)': sigmoid(1), 'Kind(Two,Poem)': sigmoid(-1) }),
    );
  });

  test('a variable may hold the weight', () => {
    const program = '*Score(t, float_)\nGood(t)\nw: Score(x, w) => Good(x)';
    expect(marginalsOf({ program, evidence: 'Score(A, 1.5)\nScore(B, -2e-1)' })).toEqual(
      close({ 'Good(A)': sigmoid(1.5), 'Good(B)': sigmoid(-0.2) }),
    );
  });

  test.each([
    ['n > 9', 'Bob Cy'],
    ['n / 4 = 2.5 || n = 9', 'Al Bob'],
    ['NOT (n % 2 = 0) AND len(x) = 2', 'Al'],
    ['1 + n * 2 = 21', 'Bob'],
    ['(n ^ 1) = 8', 'Al'],
    ['contains(lower(x), "o")', 'Bob'],
    ['substr(x, 2, 1) = "y" OR x < B', 'Al Cy'],
    ['!startsWith(concat(x, n), "Al9") && pow(n, 2) <> 100', 'Cy'],
  ])('the condition [%s] picks %s', (condition, picked) => {
    const program = `*Age(person, int_)\nP(person)\nAge(x, n), [${condition}] => P(x).\n-1 P(x)`;
    const { atoms } = mapOf({ program, evidence: 'Age(Al, 9) Age(Bob, 10) Age(Cy, 100)' });
    expect(atoms.map(({ constants }) => constants[0]).join(' ')).toBe(picked);
  });
});

describe("Alchemy's dialect", () => {
  const declarations = 't = {A}\nP(t)\nQ(t)\nR(t)\n';

  test('a predicate with evidence is closed, unless it is queried or named open', () => {
    const problem = {
      program: 't = {A, B}\nP(t)\nQ(t)\n1 P(x) => Q(x)',
      evidence: 'P(A)',
      query: 'Q',
    };
    const open = (2 * Math.E) / (3 * Math.E + 1);
    expect(marginalsOf(problem)['Q(B)']).toBe(0.5);
    expect(marginalsOf({ ...problem, query: 'Q, P' })['Q(B)']).toBeCloseTo(open, 9);
    expect(marginalsOf({ ...problem, openWorld: ['P'] })['Q(B)']).toBeCloseTo(open, 9);
    expect(marginalsOf({ ...problem, evidence: 'P(A)\n?P(B)' })['Q(B)']).toBeCloseTo(open, 9);
    expect(marginalsOf({ ...problem, evidence: '', closedWorld: ['P'] })['Q(A)']).toBe(0.5);
  });

  test.each([
    ['2 P(x) <=> Q(x)', '1 !P(x) v Q(x)\n1 P(x) v !Q(x)'],
    ['3 P(x) => Q(x) ^ R(x)', '1.5 !P(x) v Q(x)\n1.5 !P(x) v R(x)'],
    ['2 P(x) ^ Q(x) ^ (R(x) v !P(x))', '-1 !P(x) v !Q(x)\n1 R(x) v !P(x)'],
    ['1 !P(x) ^ Q(x) v R(x)', '.5 !P(x) v R(x)\n.5 Q(x) v R(x)'],
    ['1 P(x) ^\n  Q(x) =>\n  R(x)\n-1 P(x)', '1 !P(x) v !Q(x) v R(x)\n1 !P(x)'],
    ['1 *P(x) v Q(x)', '1 P(x) v Q(x)\n1 !P(x) v Q(x)'],
    ['1.5. forall x Exist y P(x) v Q(y)', '1.5 P(A) v Q(A)'],
  ])('%j means %j', (formula, clauses) => {
    const expected = marginalsOf({ program: declarations + clauses });
    expect(marginalsOf({ program: declarations + formula })).toEqual(close(expected));
  });

  test('a soft EXIST over a conjunction splits its weight over the expanded clauses', () => {
    const head = 't = {A, B}\nP(t)\nQ(t)\n';
    const clauses = '1 P(A) v P(B)\n1 P(A) v Q(B)\n1 Q(A) v P(B)\n1 Q(A) v Q(B)';
    expect(marginalsOf({ program: `${head}4 EXIST x P(x) ^ Q(x)` })).toEqual(
      close(marginalsOf({ program: head + clauses })),
    );
  });

  test('a hard EXIST over evidence and one open atom works for any size of type', () => {
    const program =
      'n = {1,...,500}\nNear(n, n)\nPick(n)\nNear(x, z) => EXIST y Near(x, y) ^ Pick(y).';
    const found = marginalsOf({
      program,
      evidence: 'Near(1, 2)\nNear(1, 3)',
      query: 'Pick(2), Pick(4)',
    });
    expect(found).toEqual(close({ 'Pick(2)': 2 / 3, 'Pick(4)': 0.5 }));
  });

  test('hard formulas and a block say the same of a die', () => {
    const head = 'roll = {1,...,3}\nside = {1,...,6}\n';
    const rules =
      "Shows(roll, side)\nExist s Shows(r, s).\nShows(r, s) ^ s != s' => !Shows(r, s').";
    for (const program of [head + rules, `${head}Shows(roll, side!)`]) {
      expect(Object.values(marginalsOf({ program }))).toEqual(
        Array(18).fill(expect.closeTo(1 / 6, 9)),
      );
    }
  });

  test('a term whose value is outside its type makes no grounding', () => {
    const program = 'time = {0,...,3}\nOn(time)\nOn(1).\nOn(t) => On(t+1).\n-1 On(t)';
    expect(mapOf({ program }).names).toEqual(['On("1")', 'On("2")', 'On("3")']);
  });

  test("a function's values come from the evidence", () => {
    const program =
      'Tall(person)\nperson motherOf(person)\nTall(motherOf(x)) => Tall(x).\n-1 Tall(x)';
    const evidence = 'Ann = motherOf(Ben)\nBen = motherOf(Cy)\nDi = motherOf(Ed)\nTall(Ann)';
    expect(mapOf({ program, evidence, query: 'Tall' }).names).toEqual([
      'Tall("Ben")',
      'Tall("Cy")',
    ]);
  });

  test('a predicate may have no arguments, and a program no formulas', () => {
    expect(marginalsOf({ program: 'Rain\nWet\nRain => Wet.', evidence: 'Rain' })).toEqual({
      Wet: 1,
    });
    expect(marginalsOf({ program: 'toss = {1, 2}\nUp(toss)' })).toEqual({
      'Up(1)': 0.5,
      'Up(2)': 0.5,
    });
  });
});

describe('the dialect', () => {
  test.each([
    ['*P(t)', 'tuffy'],
    ['P(t)\n1 P(x), P(y) => P(x)', 'tuffy'],
    ['P(t)\n@1 P(x)', 'tuffy'],
    ['P(t)\n1 P(x) ^ P(y)', 'alchemy'],
    ['t = {A}\nP(t)', 'alchemy'],
  ])('of %j is %s', (text, dialect) => {
    expect(parseProgram([{ name: 'p', text }])).toMatchObject({ dialect, dialectGuessed: false });
  });

  test('is pointed out when it was guessed and mattered, and can be named', () => {
    const problem = { program: 'P(t)\nQ(t)\n1 !P(x) v Q(x)', evidence: 'P(A)\nQ(B)', query: 'Q' };
    expect(marginalRun(problem).warnings).toEqual([
      expect.stringContaining('unlisted atoms of P are false'),
    ]);
    const named = marginalRun({
      ...problem,
      evidence: '!P(A)\n!Q(B)',
      query: undefined,
      dialect: 'tuffy',
    });
    expect(named).toMatchObject({ warnings: [], names: ['P("B")', 'Q("A")'] });
  });
});

test('an empty evidence file is allowed, and pointed out', () => {
  expect(mapOf({ program: '*P(t)', evidence: '\n' }).warnings).toEqual(['warning: e.db is empty']);
});

test('any text is a constant, and is written so that it reads back', () => {
  const texts = ['a "b"', 'x\\y', 'new\nline\t\0', '//', 'Zoë 😀', '', 'v', '007', '\ud800'];
  const program = '*P(t)\nQ(t)\nP(x) => Q(x).';
  const { atoms, names } = mapOf({
    program,
    evidence: texts.map((text) => `P(${JSON.stringify(text)})`).join('\r'),
  });
  expect(atoms.map(({ constants }) => constants[0]).sort()).toEqual(texts.toSorted());
  expect(mapOf({ program, evidence: names.join('\n').replaceAll('Q(', 'P(') }).names).toEqual(
    names,
  );
});

describe('a mistake', () => {
  const head = '*Knows(person, person)\nLives(person, city!)\nHappy(person)\n';

  test('is shown in its line with a hint, and the next is reported too', () => {
    expect(failureOf(() => mapOf({ program: `${head}1 Hapy(x)\n2 Knows(x)` }))).toBe(
      [
        'p.mln:4:3: error: the predicate `Hapy` is not declared',
        '  4 | 1 Hapy(x)',
        '    |   ^^^^^^^',
        '  hint: did you mean `Happy`?',
        '',
        'p.mln:5:3: error: `Knows` takes 2 arguments, not 1',
        '  5 | 2 Knows(x)',
        '    |   ^^^^^^^^',
        '  hint: it is declared as Knows(person, person)',
      ].join('\n'),
    );
  });

  test.each([
    ['Happy(x)', 'has no weight'],
    ['1 Happy(x).', 'a weight or a final period'],
    ['0,5 Happy(x)', 'with a point'],
    ['1e999 Happy(x)', 'too large'],
    ['1 Happy(x) Happy(y)', 'expected v, ^, =>, <=> or a new line'],
    ['1 Happy(x) v', 'expected an atom before the end'],
    ['1 Happy(x\n1 Happy(y)', 'expected `,` or `)` before the end'],
    ['1 Lives(x, x)', 'the type city here, but person before'],
    ['1 Happy(x) v x = y + z', '`y` is in no atom'],
    ['1 Happy(x-1)', 'spaces around a minus'],
    ['1 Happy(x) v [sqr(x) > 1]', 'did you mean `sqrt`?'],
    ['1 Happy(x) v x + 1 > 2', '"Al" is not a number'],
    ['1 Happy(x) | Happy(y)', 'join atoms with v'],
    ['1 Happy(“Al”)', 'U+201C'],
    ['1 Happy("Al)', 'no closing quote'],
    ['/* 1 Happy(x)', 'never closed'],
    ['n = {3,...,1}', 'two rising integers'],
    [`1 ${'('.repeat(5000)}`, 'nested too deeply'],
    [`1 ${'Happy(x) <=> '.repeat(30)}Happy(x)`, 'too many clauses'],
    ['Happy(x) :- Knows(x, y).', 'Datalog rules (`:-`) are not supported'],
    ['Happy(x) := Knows(x, y).', 'scoping rules (`:=`) are not supported'],
    ['**Sad(person)', 'completely specified predicates (`**`) are not supported'],
    ['FD: a -> b', 'functional dependencies are not supported'],
    ['1 +Happy(x)', 'atoms marked with `+` are not supported'],
    ['#include "more.mln"', '`#include` lines are not supported'],
    ['1 [Happy(x) ^ Happy(y)]', 'indivisible formulas are not supported'],
    ['1 Happy(x) * (Age(x) = 3)', 'hybrid formulas'],
    ['1 : 2 Happy(x)', 'utilities are not supported'],
  ])('in the formula %#, is named', (formula, message) => {
    const failure = failureOf(() =>
      mapOf({ program: head + formula, evidence: 'Lives(Al, Rome)' }),
    );
    expect(failure).toMatch(/^p\.mln:4:\d+: error/);
    expect(failure).toContain(message);
  });

  test.each([
    ['Knows(Al)', 'takes 2 arguments'],
    ['Happy(Al Bo)', 'in "quotes"'],
    ['Happy(Al,)', 'expected a constant'],
    ['1.5 Happy(Al)', 'from 0 to 1'],
    ['Happy(Al) 0.5', 'real-valued atoms are not supported'],
    ['!Lives(Al, Rome)', 'is false here, but was true before'],
    ['Lives(Al, Oslo)', 'the second true atom'],
    ['Bo = bossOf(Al)', 'the function `bossOf` is not declared'],
  ])('in the evidence %j is named', (line, message) => {
    const failure = failureOf(() =>
      mapOf({ program: head, evidence: `Lives(Al, Rome)\n${line}\nHappy(Cy)` }),
    );
    expect(failure.match(/^e\.db:\d+/gm)).toEqual(['e.db:2']);
    expect(failure).toContain(message);
  });

  test('in a query is named', () => {
    expect(failureOf(() => mapOf({ program: head, query: 'Happy\nlives' }))).toMatch(
      /q\.db:2:1[^]*`Lives`\?/,
    );
    expect(failureOf(() => mapOf({ program: head, query: '// nothing' }))).toContain(
      'names no predicate',
    );
  });
});

describe('hard formulas that cannot hold', () => {
  const head = '*E(t, t)\nP(t)\nQ(t)\n';

  test('are shown with the constants for which the evidence breaks them', () => {
    expect(
      failureOf(() => mapOf({ program: `${head}E(x, y) => E(y, x).`, evidence: 'E(A, B)' })),
    ).toContain('p.mln:4:1: error: the evidence breaks this hard formula where x = "A", y = "B"');
  });

  test('are shown without the formulas that play no part', () => {
    const program = `${head}E(x, y), P(x) => !P(y).\nQ(x) v P(x).\nE(x, y) => P(x) v P(y).`;
    const failure = failureOf(() => mapOf({ program, evidence: 'E(A, B) E(B, C) E(C, A)' }));
    expect(failure).toMatch(/^error: the hard formulas cannot all hold/);
    expect(failure.match(/^p\.mln:\d+/gm)).toEqual(['p.mln:4', 'p.mln:6']);
    expect(failure).toContain('it needs !P("A") v !P("B"), and 2 other groundings');
  });
});

describe('a grounding too large for memory', () => {
  const program =
    '*Near(n, n)\nSame(n, n)\n2 Near(x, y) => Same(x, y)\nSame(x, y), Same(y, z) => Same(x, z).\n-0.5 Same(x, y)';
  const evidence = lines(
    1000,
    (at) => `Near(${3 * at}, ${3 * at + 1}) Near(${3 * at + 1}, ${3 * at + 2})`,
  );

  test('is refused before it is made, naming the formula', () => {
    expect(failureOf(() => mapOf({ program, evidence }))).toMatch(
      /^p\.mln:4:1: error: this has about 27,000,000,000 groundings[^]*--lazy/,
    );
  });

  test('is refused as it grows, where it could not be foreseen', () => {
    expect(
      failureOf(() => mapOf({ program, evidence, maxClauses: 3500 }, { lazy: true })),
    ).toContain('makes too many');
  });

  test('may be small when it is lazy', () => {
    const { atoms, size, cost } = mapOf({ program, evidence }, { lazy: true });
    expect([atoms.length, size.atoms, cost]).toEqual([3000, 3000, 500]);
  });
});
