import { estimatesOf, probabilityOfMark } from './estimates.js';

const judged = (probability, verdict) => ({ probability, verdict, marks: [], candidates: null });
const mark = (...spans) => ({ name: 'm', spans: spans.map((words) => ({ role: '', words })) });
const counts = (estimates) =>
  estimates.map(({ measure, successes, trials }) => `${measure} ${successes}/${trials}`);

test('the interval holds the true precision in about 95% of all samples', () => {
  const [size, design] = [40, { mode: 'precision', strategy: 'above', threshold: 0.9 }];
  for (const truth of [0.2, 0.5, 0.8, 0.93]) {
    let [chance, covered] = [(1 - truth) ** size, 0];
    for (let right = 0; right <= size; right++) {
      const items = Array.from({ length: size }, (_, at) =>
        judged(1, at < right ? 'correct' : 'incorrect'),
      );
      const [{ low, high }] = estimatesOf(design, items);
      if (low <= truth && truth <= high) covered += chance;
      chance *= ((size - right) / (right + 1)) * (truth / (1 - truth));
    }
    expect(Math.abs(covered - 0.95)).toBeLessThan(0.035);
  }
});

test('a random sample gives precision and recall at its threshold, without the unsure', () => {
  const items = [
    ...[0.95, 0.9, 0.4, 0.1].map((probability) => judged(probability, 'correct')),
    ...[0.99, 0.2, 0.3].map((probability) => judged(probability, 'incorrect')),
    judged(0.99, 'unsure'),
    judged(0.99, null),
  ];
  expect(counts(estimatesOf({ strategy: 'random', threshold: 0.9 }, items))).toEqual([
    'precision 2/3',
    'candidate-recall 2/4',
  ]);
  expect(counts(estimatesOf({ strategy: 'uncertain' }, items))).toEqual(['share 4/7']);
});

test("a mark is the candidate that it overlaps, in another order only if there is none in the mark's", () => {
  const candidates = [
    { probability: 0.2, spans: [[0, 1], [5]] },
    { probability: 0.95, spans: [[5], [0, 1]] },
    { probability: 0.7, spans: [[5], [8, 9]] },
  ];
  const marks = [
    mark([1], [5]),
    mark([5], [0]),
    mark([9], [4, 5]),
    mark([0], [8]),
    mark([0], [1]),
    mark([5]),
  ];
  expect(marks.map((each) => probabilityOfMark(each, candidates))).toEqual([
    0.2,
    0.95,
    0.7,
    null,
    null,
    null,
  ]);
  expect(
    counts(
      estimatesOf({ strategy: 'texts', threshold: 0.5 }, [
        { verdict: null, marks, candidates },
        { verdict: 'unsure', marks, candidates },
      ]),
    ),
  ).toEqual(['recall 2/6']);
});
