import { Random } from '#base/random';
import { soloPool } from '#base/threads';
import { ContradictionError, mapOfClauses, marginalsOfClauses } from '../index.js';
import { SETTINGS, sigmoid } from '../testing/in-process.js';
import { NetworkBuilder } from './network.js';
import { satisfy } from './satisfy.js';
import { createKernel, solve } from './solve.js';

const range = (count) => [...Array(count).keys()];
const [yes, no] = [(atom) => 2 * atom, (atom) => 2 * atom + 1];

/** A clause is its weight and then its literals. */
function networkOf(atoms, clauses, blocks = []) {
  const builder = new NetworkBuilder();
  for (const [weight, ...literals] of clauses) builder.addClause(literals, weight);
  for (const block of blocks) builder.addBlock(block);
  return builder.build(atoms);
}

function costOf(world, clauses, blocks = []) {
  if (blocks.some((block) => block.filter((atom) => world[atom]).length !== 1)) return Infinity;
  let cost = 0;
  for (const clause of clauses) {
    const holds = clause.some((literal, at) => at > 0 && world[literal >> 1] !== (literal & 1));
    if (holds ? clause[0] < 0 : clause[0] > 0) cost += holds ? -clause[0] : clause[0];
  }
  return cost;
}

function bruteForce(atoms, clauses, blocks = []) {
  const worlds = range(2 ** atoms).map((bits) => range(atoms).map((atom) => (bits >> atom) & 1));
  const costs = worlds.map((world) => costOf(world, clauses, blocks));
  const least = Math.min(...costs);
  const masses = costs.map((cost) => Math.exp(least - cost));
  const sum = (of) => masses.reduce((all, mass, at) => all + mass * of(worlds[at]), 0);
  return {
    least,
    marginals: range(atoms).map((atom) => sum((world) => world[atom]) / sum(() => 1)),
  };
}

function randomClauses(random, atoms, count, length, weight) {
  return range(count).map(() => [
    weight(),
    ...random
      .shuffle(range(atoms))
      .slice(0, length())
      .map((atom) => 2 * atom + random.below(2)),
  ]);
}

const searched = (network, goal, settings = {}) =>
  solve(network, goal, { ...SETTINGS, neverEnumerate: true, ...settings }, soloPool(createKernel));

const largestGap = (found, expected) =>
  Math.max(...expected.map((each, at) => Math.abs(each - found[at])));

const atMostOne = (atoms) =>
  atoms.flatMap((a) => atoms.filter((b) => b > a).map((b) => [Infinity, no(a), no(b)]));

const pigeons = (count, holes) => ({
  clauses: range(holes).flatMap((hole) =>
    atMostOne(range(count).map((each) => each * holes + hole)),
  ),
  blocks: range(count).map((each) => range(holes).map((hole) => each * holes + hole)),
});

describe('hard clauses', () => {
  test('are satisfied if they can be, and otherwise a contradictory subset is named', () => {
    const verdicts = range(150).map((seed) => {
      const random = new Random(seed);
      const clauses = randomClauses(
        random,
        9,
        26,
        () => (random.below(30) ? 3 : 1),
        () => Infinity,
      );
      const blocks =
        seed % 2
          ? [
              [0, 1, 2],
              [3, 4, 5, 6],
            ]
          : [];
      const result = satisfy(networkOf(9, clauses, blocks), 0, Infinity);
      if (result.world) {
        expect(costOf(result.world, clauses, blocks)).toBe(0);
        const { marginals } = bruteForce(9, clauses, blocks);
        result.settled.forEach((value, atom) => value < 2 && expect(marginals[atom]).toBe(value));
        return true;
      }
      const core = [result.clauses.map((at) => clauses[at]), result.blocks.map((at) => blocks[at])];
      expect(result.proved).toBe(true);
      expect(bruteForce(9, ...core).least).toBe(Infinity);
      expect(result.clauses.length).toBeLessThan(clauses.length);
      return false;
    });
    expect(verdicts.filter(Boolean).length).toBeGreaterThan(30);
    expect(verdicts.filter((each) => !each).length).toBeGreaterThan(30);
  });

  test('go to WalkSAT when clause learning gives up', () => {
    const random = new Random(1);
    const clauses = randomClauses(
      random,
      150,
      560,
      () => 3,
      () => Infinity,
    );
    expect(costOf(satisfy(networkOf(150, clauses), 0, Infinity, 0).world, clauses)).toBe(0);
  });

  test('that are too hard to refute in time are reported as unproved', () => {
    const { clauses, blocks } = pigeons(14, 13);
    const result = satisfy(networkOf(14 * 13, clauses, blocks), 0, Date.now());
    expect(result.proved).toBe(false);
    expect(result.clauses.length).toBeGreaterThan(0);
  });
});

describe('MC-SAT', () => {
  test('is unbiased on random networks with hard clauses, negative weights and blocks', () => {
    let checked = 0;
    for (const seed of range(8)) {
      const random = new Random(seed);
      const weight = () => (random.below(3) ? 5 * random.next() - 1.5 : Infinity);
      const clauses = randomClauses(
        random,
        10,
        14,
        () => 1 + random.below(2) + random.below(2),
        weight,
      );
      clauses.push(
        [2, yes(7), no(8)],
        [Infinity, no(7), yes(8)],
        [1, yes(0), yes(9)],
        [4, no(0), no(9)],
      );
      const blocks =
        seed % 2
          ? [
              [0, 1, 2],
              [3, 4],
            ]
          : [];
      const { least, marginals } = bruteForce(10, clauses, blocks);
      if (least === Infinity) continue;
      const { values } = searched(networkOf(10, clauses, blocks), 'marginal', { samples: 30_000 });
      expect(largestGap(values, marginals)).toBeLessThan(0.015);
      checked++;
    }
    expect(checked).toBeGreaterThan(4);
  });

  test('moves 300 atoms that hard clauses make equal, where Gibbs sampling could not', () => {
    const ties = range(299).flatMap((at) => [
      [Infinity, yes(at + 1), no(at >> 2)],
      [Infinity, no(at + 1), yes(at >> 2)],
    ]);
    const { values } = searched(networkOf(300, [...ties, [1, yes(7)]]), 'marginal', {
      samples: 1500,
    });
    expect(Math.abs(values[299] - sigmoid(1))).toBeLessThan(0.04);
  });

  test('moves between the permutations of a matching', () => {
    const { clauses, blocks } = pigeons(3, 3);
    clauses.push([1.5, yes(0)], [-1, yes(4), yes(8)]);
    const { values } = searched(networkOf(9, clauses, blocks), 'marginal', { samples: 20_000 });
    expect(largestGap(values, bruteForce(9, clauses, blocks).marginals)).toBeLessThan(0.025);
  });
});

test('MaxWalkSAT finds the best labels of a chain of 400 blocks, as dynamic programming does', () => {
  const random = new Random(3);
  const own = range(400).map(() => range(3).map(() => 2 * random.next()));
  const clauses = own.flatMap((costs, at) =>
    costs.flatMap((cost, label) => [
      [-cost, yes(3 * at + label)],
      ...(at > 0
        ? [[label ? 0.8 : Infinity, no(3 * at + label), yes(3 * at - 3 + ((label + 1) % 3))]]
        : []),
    ]),
  );
  const step = (from, to) => (from === (to + 1) % 3 ? 0 : to ? 0.8 : Infinity);
  const totals = own.reduce((before, costs) =>
    costs.map((cost, to) => cost + Math.min(...before.map((sum, from) => sum + step(from, to)))),
  );
  const blocks = range(400).map((at) => range(3).map((label) => 3 * at + label));
  const { values } = searched(networkOf(1200, clauses, blocks), 'map', { flips: 300 });
  expect(costOf(values, clauses, blocks) / Math.min(...totals)).toBeLessThan(1.005);
});

describe('clauses given as typed arrays', () => {
  const random = new Random(5);
  const many = randomClauses(
    random,
    400,
    900,
    () => 2 + random.below(2),
    () => 3 * random.next() - 1,
  );
  const large = networkOf(400, many);

  test('may repeat a literal, be empty or be always true', async () => {
    const clauses = [
      [1, yes(0), yes(0)],
      [-2, yes(1), no(1)],
      [3],
      [Infinity, no(0), no(0), no(2)],
      [0.5, yes(2), yes(3)],
    ];
    const { least, marginals } = bruteForce(5, clauses, [[2, 4]]);
    const network = networkOf(5, clauses, [[2, 4]]);
    expect(await mapOfClauses(network)).toMatchObject({ cost: least, exact: true });
    expect(largestGap((await marginalsOfClauses(network)).probabilities, marginals)).toBeLessThan(
      1e-12,
    );
  });

  test('give the same answer on one thread or three, and another for another seed', async () => {
    const [one, three, other] = await Promise.all(
      [{ threads: 1 }, { threads: 3 }, { seed: 9 }].map((each) =>
        marginalsOfClauses(large, { samples: 80, ...each }),
      ),
    );
    expect(three).toEqual(one);
    expect(other.probabilities).not.toEqual(one.probabilities);
  });

  test('give the best so far at the time limit', async () => {
    const { world, cost, timedOut } = await mapOfClauses(large, { flips: 1e12, timeLimit: 0.5 });
    expect(timedOut).toBe(true);
    expect(cost).toBeCloseTo(costOf(world, many), 6);
    expect(cost).toBeLessThan(costOf(new Uint8Array(400), many));
    const { probabilities } = await marginalsOfClauses(large, { samples: 1e12, timeLimit: 0.001 });
    expect(probabilities.every((each) => each >= 0 && each <= 1)).toBe(true);
  });

  test('stop when aborted', async () => {
    const signal = AbortSignal.timeout(200);
    await expect(mapOfClauses(large, { flips: 1e12, signal })).rejects.toMatchObject({
      name: 'TimeoutError',
    });
  });

  test('name the clauses and blocks of a contradiction, and no others', async () => {
    const clauses = [
      [Infinity, yes(2), yes(3)],
      [Infinity, yes(0)],
      [1, no(0)],
      [Infinity, no(0), yes(1)],
    ];
    const error = await mapOfClauses(
      networkOf(4, clauses, [
        [2, 3],
        [0, 1],
      ]),
    ).catch((each) => each);
    expect(error).toBeInstanceOf(ContradictionError);
    expect(error).toMatchObject({ clauses: [1, 3], blocks: [1], proved: true });
  });

  test('are checked', async () => {
    await expect(mapOfClauses(networkOf(1, [[1, yes(1)]]))).rejects.toThrow('names no atom');
    await expect(mapOfClauses(networkOf(1, [[NaN, yes(0)]]))).rejects.toThrow('NaN');
    await expect(mapOfClauses(networkOf(2, [], [[0, 1], [1]]))).rejects.toThrow(
      'in a block already',
    );
  });
});
