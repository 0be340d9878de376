import { Random } from '#base/random';
import { HUNDREDTHS, rangeOf, scoreLabels, sumOf } from '#review/evaluation';
import { allocate, strataFor } from './strata.js';

/** DEEPDIVE_COVERAGE_DRAWS=1000 draws more, and prints each figure's coverage and median width. */
const ASKED = Number(process.env.DEEPDIVE_COVERAGE_DRAWS);
const DRAWS = ASKED || 100;
const mean = (items, value) => sumOf(items, value) / items.length;

/** Each group is a number of facts, the range of their probabilities, and how often they are true. */
function plant(...groups) {
  const random = new Random(1);
  return groups.flatMap(([length, from, to, rate]) =>
    Array.from({ length }, () => {
      const probability = from + (to - from) * random.next();
      return { probability, truth: random.next() < (rate ?? probability) };
    }),
  );
}

const CALIBRATED = plant([4000, 0, 0.02], [700, 0.02, 0.2], [500, 0.2, 1]);
// A hundred labels seldom meet one of the true facts near 0, though many of them are there.
const RARE = plant([10_000, 0, 0.01, 0.004], [100, 0.1, 0.5, 0.2], [120, 0.8, 1, 0.85]);
const OVERSURE = plant([4500, 0, 0.01, 0.05], [100, 0.1, 0.3, 0.8], [150, 0.98, 1, 0.86]);
const FEW = plant([90, 0, 0.02, 0.02], [60, 0.9, 1, 0.96]);
// A model that has since promoted facts which it had given 0.
const CHANGED = [
  ...CALIBRATED,
  ...plant([150, 0.6, 0.9, 0.1]).map((fact) => ({ ...fact, earlier: 0 })),
];

/** The figures by their definitions, from every fact. */
function truthOf(facts) {
  const found = facts.filter(({ probability }) => probability >= 0.5);
  const [right, trues] = [found, facts].map((some) => sumOf(some, ({ truth }) => truth));
  const ranges = [1, 3, 5, 7, 9].map((tenth) =>
    facts.filter(({ probability: p }) => p >= tenth / 10 && p < (tenth + 2) / 10),
  );
  const gap = (range) => Math.abs(sumOf(range, ({ probability, truth }) => probability - truth));
  return {
    precision: right / found.length,
    recall: right / trues,
    f1: (2 * right) / (found.length + trues),
    brier: mean(facts, ({ probability, truth }) => (probability - truth) ** 2),
    calibrationError: sumOf(ranges, gap) / ranges.flat().length,
  };
}

/** Returns a function that draws such a sample, of which the first `judged` items get labels. */
function design(facts, { starts, size, judged = size, above }) {
  const ranges = (starts ?? strataFor(size, 0.5)).map((from) => ({ from }));
  const then = ({ earlier, probability }) => earlier ?? probability;
  const groups = ranges
    .map((_, at) => facts.filter((fact) => rangeOf(ranges, then(fact)) === at))
    .filter(({ length }) => length > 0);
  const counts = groups.map((group) => ({ population: group.length, mean: mean(group, then) }));
  const order = allocate(counts, size);
  const strata = counts.map(({ population }, at) => ({
    population,
    drawn: order.filter((stratum) => stratum === at).length,
  }));
  return (random, labelled) => {
    const left = groups.map(({ length }) => length);
    const items = order.slice(0, judged).map((stratum, position) => {
      const [group, pick, last] = [groups[stratum], random.below(left[stratum]), --left[stratum]];
      [group[pick], group[last]] = [group[last], group[pick]];
      const { probability, truth } = group[last];
      if (!labelled.has(group[last])) labelled.set(group[last], { probability, label: truth });
      return { position, stratum, fact: labelled.get(group[last]) };
    });
    return { id: 1, above, strata, items };
  };
}

const UNIFORM = { starts: [0], size: 300 };

test.each([
  ['100 labels of a calibrated model', CALIBRATED, [{ size: 100 }]],
  ['100 labels of rare facts', RARE, [{ size: 100 }]],
  ['1,000 labels of rare facts', RARE, [{ size: 1000 }]],
  ['300 labels of a model that is too sure', OVERSURE, [{ size: 300 }]],
  ['the first 40 of 300', OVERSURE, [{ size: 300, judged: 40 }]],
  ['100 uniform labels', OVERSURE, [{ ...UNIFORM, size: 100 }]],
  ['1,000 uniform labels', CALIBRATED, [{ ...UNIFORM, size: 1000 }]],
  ['100 labels of 150 facts', FEW, [{ size: 100 }]],
  ['a sample from an earlier model', CHANGED, [{ size: 100 }]],
  [
    'three designs pooled',
    CALIBRATED,
    [{ size: 60 }, UNIFORM, { starts: [0.7], above: 0.7, size: 50 }],
  ],
])('95%% intervals cover the truth at least 90%% of the time, with %s', (name, facts, designs) => {
  const cells = HUNDREDTHS.map((from) => ({ from, facts: 0, expected: 0 }));
  for (const { probability } of facts) {
    const cell = cells[rangeOf(cells, probability)];
    cell.facts++;
    cell.expected += probability;
  }
  const draws = designs.map((each) => design(facts, each));
  const results = Array.from({ length: DRAWS }, (_, seed) => {
    const [random, labelled] = [new Random(seed), new Map()];
    const samples = draws.map((draw) => draw(random, labelled));
    const evidence = { cells, samples, facts: [...labelled.values()] };
    return scoreLabels(evidence, { threshold: 0.5, precision: 0.9 });
  });
  const rows = Object.entries(truthOf(facts)).map(([figure, truth]) => {
    const given = results.flatMap((result) => result[figure] ?? []);
    const widths = given.map(({ low, high }) => high - low).sort((a, b) => a - b);
    return {
      figure,
      truth,
      given: given.length / DRAWS,
      bias: mean(given, ({ estimate }) => estimate - truth),
      coverage: mean(given, ({ low, high }) => low <= truth + 1e-9 && truth - 1e-9 <= high),
      width: widths[widths.length >> 1],
    };
  });
  if (ASKED) {
    const lines = rows.map((row) =>
      Object.entries(row).map(([key, value]) => `${key} ${value.toFixed?.(3) ?? value}`),
    );
    process.stdout.write(`${name}\n${lines.map((line) => `  ${line.join(', ')}\n`).join('')}`);
  }
  expect(rows.filter(({ coverage, given }) => !(coverage >= 0.9 && given >= 0.9))).toEqual([]);
  // An interval from 0 to 1 would cover too, so precision's must also be as narrow as is due.
  if (facts === CALIBRATED) expect(rows[0].width).toBeLessThan(0.4);
});
