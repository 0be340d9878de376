import { Random } from '#base/random';
import { compileModel, fixEvidence } from '../compile/compile-model.js';
import { Rng } from '../library/distribution.js';
import { findFirstWorld } from '../samplers/first-world.js';
import { Moves } from '../samplers/moves.js';
import { randomModel } from '../testing/random-model.js';
import { load } from '../testing/run-model.js';
import { PartialWorld } from './partial-world.js';

function worldOf(text) {
  const { model } = load(text);
  const world = new PartialWorld(new Rng(new Random(1)));
  const { evidence, questions, compiler } = compileModel(model, world);
  fixEvidence(evidence);
  const moves = new Moves(world, compiler.populations);
  expect(findFirstWorld(model, evidence, world, moves)).toBeUndefined();
  return { world, moves, questions };
}

const nameOf = ({ family, argumentText }) => family.signature.name + argumentText;
const freeNames = (world) => world.free.map(nameOf).sort();
const named = (world, name) => world.free.find((variable) => nameOf(variable) === name);

const SWITCH = `random Boolean Left ~ BooleanDistrib(0.3);
  random Boolean Coin(Integer i) ~ BooleanDistrib(0.5);
  random Boolean Lamp ~ BooleanDistrib(if Coin(if Left then 1 else 2) then 0.9 else 0.2);
  obs Lamp = true; query Coin(7);`;

function setLeft(world, value) {
  return world.propose({ kind: 'one', variable: named(world, 'Left'), value, dependants: 'kept' });
}

test('a world holds only what the evidence needs, and knows its graph and its probability', () => {
  const { world } = worldOf(SWITCH);
  for (const [left, coin] of [
    [true, 'Coin(1)'],
    [false, 'Coin(2)'],
  ]) {
    setLeft(world, left);
    world.keep();
    expect(freeNames(world)).toEqual([coin, 'Left']);
    const [lamp] = named(world, coin).children;
    expect(lamp.trace.parents.map(nameOf)).toEqual(['Left', coin]);
    const probability = (left ? 0.3 : 0.7) * 0.5 * (named(world, coin).trace.value ? 0.9 : 0.2);
    expect(Math.exp(world.logProbability)).toBeCloseTo(probability, 10);
  }
});

test('a proposal that is undone leaves no mark', () => {
  const { world } = worldOf(SWITCH);
  const state = () => [
    world.logProbability,
    freeNames(world).map((name) => named(world, name).trace),
  ];
  const [before, names] = [state(), freeNames(world)];
  setLeft(world, !named(world, 'Left').trace.value);
  expect(freeNames(world)).not.toEqual(names);
  world.undo();
  expect(state()[0]).toBe(before[0]);
  state()[1].forEach((trace, i) => expect(trace).toBe(before[1][i]));
});

test('what a query needs besides is drawn, and then forgotten', () => {
  const { world, questions } = worldOf(SWITCH);
  const [names, seen] = [freeNames(world), new Set()];
  for (let i = 0; i < 30; i++) world.peek(() => seen.add(questions[0].answer([])));
  expect(seen).toEqual(new Set([true, false]));
  expect(freeNames(world)).toEqual(names);
});

test('after any moves, the graph is whole and the probability is that of its variables', () => {
  const models = Array.from({ length: 25 }, (_, seed) => randomModel(seed, true));
  for (const { text } of models.filter(({ evidence }) => evidence > 0.01)) {
    const { world, moves } = worldOf(text);
    for (let i = 0; i < 300; i++) moves[i % 10 ? 'step' : 'restart']();
    const needed = new Set(world.roots);
    for (const { trace } of needed) trace.parents.forEach((parent) => needed.add(parent));
    const all = [...needed];
    for (const variable of all) {
      const readers = all.filter(({ trace }) => trace.parents.includes(variable));
      expect([...(variable.children ?? [])].map(nameOf).sort()).toEqual(readers.map(nameOf).sort());
    }
    expect(freeNames(world)).toEqual(
      all
        .filter(({ trace }) => trace.role === 'free')
        .map(nameOf)
        .sort(),
    );
    let sum = 0;
    world.peek(() =>
      all.forEach(
        ({ family, frame, trace }) => (sum += family.body(frame).logDensity(trace.value)),
      ),
    );
    expect(world.logProbability).toBeCloseTo(sum, 8);
  }
});
