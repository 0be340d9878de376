import { Random } from './index.js';

const draws = (random: Random, count = 5) => Array.from({ length: count }, () => random.next());

/** Pearson's statistic against equal counts, in standard deviations from its mean. */
function unevenness(cells: number, samples: number, cell: (i: number) => number) {
  const counts = Array(cells).fill(0);
  for (let i = 0; i < samples; i++) counts[cell(i)]++;
  const expected = samples / cells;
  const statistic = counts.reduce((sum, count) => sum + (count - expected) ** 2 / expected, 0);
  return Math.abs(statistic - (cells - 1)) / Math.sqrt(2 * (cells - 1));
}

test('a seed repeats its numbers, and other seeds and streams have others', () => {
  expect(draws(new Random(1, 2, 3))).toEqual(draws(new Random(1, 2, 3)));
  const all = [[0], [1], [-1], [2 ** 32], [0, 1], [0, 0, 1], [0, -1]].flatMap(([seed, ...stream]) =>
    draws(new Random(seed, ...stream)),
  );
  expect(new Set(all).size).toBe(all.length);
});

test('successive numbers are uniform and unrelated', () => {
  const random = new Random(0);
  expect(
    unevenness(
      1000,
      200_000,
      () => 100 * random.below(10) + 10 * random.below(10) + random.below(10),
    ),
  ).toBeLessThan(3);
});

test('the first numbers of neighbouring streams are unrelated', () => {
  const first = (stream: number, substream: number) => new Random(0, stream, substream).below(10);
  expect(
    unevenness(
      1000,
      50_000,
      (i) => 100 * first(2 * i, 0) + 10 * first(2 * i + 1, 0) + first(2 * i, 1),
    ),
  ).toBeLessThan(3);
});

test('a shuffle makes every order equally likely', () => {
  const random = new Random(0);
  const orders = ['abc', 'acb', 'bac', 'bca', 'cab', 'cba'];
  expect(
    unevenness(6, 30_000, () => orders.indexOf(random.shuffle([...'abc']).join(''))),
  ).toBeLessThan(3);
});

test('a seed that is not an integer is refused', () => {
  expect(() => new Random(0.5)).toThrow(RangeError);
});
