import { Sym } from '../public.js';
import { newControl } from '../testing/controls.js';
import { describeWithNative, native } from '../testing/native.js';

const PROGRAM = `
  #theory t { term { }; &d/0 : term, directive; &g/0 : term, {=}, term, head }.
  { a; b; c }. x ; y :- a. w :- 2 { a; b; c }.
  #external e. [true]
  #minimize { 3@1 : a }. #project b. #heuristic a : b. [2@3, sign] #edge (1, 2) : c.
  #show a/0. #show t(1) : b, not c.
  &d { f(1, [2]) : a }. &g { } = 4 :- b.`;

const counted = (items) => [items.length, ...items.flat()];
const shown = (symbol) => [String(symbol).length, symbol];
/** Each callback's line of aspif. */
const ASPIF = {
  rule: (choice, head, body) => [1, +choice, counted(head), 0, counted(body)],
  weightRule: (choice, head, bound, body) => [1, +choice, counted(head), 1, bound, counted(body)],
  minimize: (priority, literals) => [2, priority, counted(literals)],
  project: (atoms) => [3, counted(atoms)],
  outputAtom: (symbol, atom) => [4, shown(symbol), 1, atom],
  outputTerm: (symbol, condition) => [4, shown(symbol), counted(condition)],
  external: (atom, value) => [5, atom, ['free', 'true', 'false', 'release'].indexOf(value)],
  heuristic: (atom, type, bias, priority, condition) => [
    7,
    ['level', 'sign'].indexOf(type),
    atom,
    bias,
    priority,
    counted(condition),
  ],
  acycEdge: (from, to, condition) => [8, from, to, counted(condition)],
  theoryTermNumber: (term, value) => [9, 0, term, value],
  theoryTermString: (term, name) => [9, 1, term, shown(name)],
  theoryTermCompound: (term, name, terms) => [9, 2, term, name, counted(terms)],
  theoryElement: (element, terms, condition) => [9, 4, element, counted(terms), counted(condition)],
  theoryAtom: (atom, term, elements) => [9, 5, atom, term, counted(elements)],
  theoryAtomWithGuard: (atom, term, elements, ...guard) => [
    9,
    6,
    atom,
    term,
    counted(elements),
    guard,
  ],
};

function recorder(names) {
  const calls = [];
  const callbacks = names.map((name) => [name, (...values) => calls.push([name, ...values])]);
  return { calls, observer: Object.fromEntries(callbacks) };
}

describeWithNative()('against the native clingo', () => {
  test('what an observer sees, written as aspif, has the models of the program', async () => {
    const control = await newControl();
    const { calls, observer } = recorder(Object.keys(ASPIF));
    await control.observe(observer);
    await control.add(PROGRAM);
    await control.ground();
    await control.solve();
    expect(new Set(calls.map(([name]) => name))).toEqual(new Set(Object.keys(ASPIF)));

    const lines = calls.map(([name, ...values]) =>
      ASPIF[name](...values)
        .flat()
        .join(' '),
    );
    const models = (mode, input) =>
      JSON.parse(native([mode, '0', '--outf=2', '--opt-mode=enum'], input).stdout)
        .Call[0].Witnesses.map(({ Value, Costs }) => `${Value.sort()} ${Costs}`)
        .sort();
    expect(models('--mode=clasp', `asp 1 0 0\n${lines.join('\n')}\n0\n`)).toEqual(
      models('--mode=clingo', PROGRAM),
    );
  });
});

test('an observer sees steps, assumptions, directives and theory atoms', async () => {
  const control = await newControl();
  const steps = recorder(['initProgram', 'beginStep', 'assume', 'endStep']);
  const { calls, observer } = recorder(Object.keys(ASPIF));
  await control.observe(steps.observer);
  await control.observe(observer);
  await control.add(PROGRAM);
  await control.ground();
  const literal = async (name) => (await control.symbolicAtom(Sym.parse(name))).literal;
  const [a, b] = [await literal('a'), await literal('b')];
  const theory = (await control.theoryAtoms()).map(({ text }) => text);
  expect(theory.sort()).toEqual(['&d{f(1,[2]): a}', '&g{}=4']);
  await control.solve({ assumptions: [-a] });

  expect(steps.calls).toEqual([
    ['initProgram', true],
    ['beginStep'],
    ['assume', [-a]],
    ['endStep'],
  ]);
  expect(calls).toContainEqual(['heuristic', a, 'sign', 2, 3, [b]]);
  expect(calls).toContainEqual(['outputAtom', Sym.parse('a'), a]);
  const [, two] = calls.find(([name, , value]) => name === 'theoryTermNumber' && value === 2);
  expect(calls).toContainEqual(['theoryTermCompound', expect.any(Number), -3, [two]]);
});

test("an observer's throw fails the call that it was watching", async () => {
  const control = await newControl();
  await expect(control.observe({ weight_rule() {} })).rejects.toMatchObject({
    hint: 'did you mean `weightRule`?',
  });
  const failure = new Error('no rules');
  await control.observe({
    rule() {
      throw failure;
    },
  });
  await control.add('a.');
  await expect(control.ground()).rejects.toBe(failure);
});
