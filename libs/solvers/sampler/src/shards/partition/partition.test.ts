import { Random } from '#base/random';
import { partition } from './partition.js';

/** `shuffled` numbers the variables at random, so that their order tells nothing. */
function outlineOf(count: number, edges: number[][], shuffled = false) {
  const ids = [...Array(count).keys()];
  if (shuffled) new Random(1).shuffle(ids);
  const pairs = edges
    .flatMap(([v, u]) => [
      [ids[v], ids[u]],
      [ids[u], ids[v]],
    ])
    .sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const block = Int32Array.from(pairs.flat());
  return { cost: new Float32Array(count).fill(1), pairs, ties: () => [block] };
}

async function split(outline: ReturnType<typeof outlineOf>, shards: number) {
  const { owner, colour, cut } = await partition(outline, shards);
  const crossing = outline.pairs.filter(([v, u]) => owner[v] !== owner[u]);
  expect(crossing.filter(([v, u]) => colour[v] === colour[u])).toEqual([]);
  expect(cut.boundary).toBe(new Set(crossing.flat()).size);
  const sizes = Array.from({ length: shards }, (_, s) => owner.filter((o) => o === s).length);
  expect(sizes.reduce((sum, size) => sum + size)).toBe(owner.length);
  return { edges: crossing.length / 2, largest: (shards * Math.max(...sizes)) / owner.length };
}

const chain = (from: number, to: number) =>
  Array.from({ length: to - from - 1 }, (_, i) => [from + i, from + i + 1]);

test.each([false, true])('a grid is cut along few edges (shuffled: %s)', async (shuffled) => {
  const side = 120;
  const edges = [...Array(side * side).keys()].flatMap((v) =>
    [v % side ? v - 1 : -1, v - side].flatMap((u) => (u < 0 ? [] : [[u, v]])),
  );
  const { edges: cut, largest } = await split(outlineOf(side * side, edges, shuffled), 4);
  // Quarters cut 2 × side, and a random split 180 × side.
  expect(cut).toBeLessThan(4 * side);
  expect(largest).toBeLessThan(1.1);
});

test('components that fit are not cut, and small ones even the shards out', async () => {
  const small = Array.from({ length: 500 }, (_, i) => chain(2000 + 4 * i, 2004 + 4 * i));
  const edges = [chain(0, 900), chain(900, 1600), chain(1600, 2000), ...small].flat();
  const { edges: cut, largest } = await split(outlineOf(4000, edges, true), 4);
  expect(cut).toBe(0);
  expect(largest).toBeLessThan(1.02);
});

test('a component is cut into no more parts than it needs', async () => {
  const { edges, largest } = await split(outlineOf(4000, chain(0, 1900), true), 4);
  expect(edges).toBe(1);
  expect(largest).toBeLessThan(1.02);
});

test("a hub's leaves are shared out evenly", async () => {
  const star = Array.from({ length: 3999 }, (_, leaf) => [0, leaf + 1]);
  expect((await split(outlineOf(4000, star), 4)).largest).toBeLessThan(1.1);
});

test('there may be more shards than variables', async () => {
  expect((await split(outlineOf(3, chain(0, 3)), 8)).edges).toBe(2);
  expect((await partition(outlineOf(0, []), 2)).owner).toHaveLength(0);
});
