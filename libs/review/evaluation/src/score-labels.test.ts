import { HUNDREDTHS } from './figures.js';
import { scoreLabels } from './score-labels.js';

const CELLS = HUNDREDTHS.map((from) => {
  const facts = { 0.05: 900, 0.6: 50, 0.95: 50 }[from] ?? 0;
  return { from, facts, expected: facts * from };
});

const facts = (probability, trues, falses) =>
  Array.from({ length: trues + falses }, (_, at) => ({ probability, label: at < trues }));

/** A sample with a stratum for each pair of a population and its facts. */
const sampleOf = (id, ...strata) => ({
  id,
  strata: strata.map(([population, { length }]) => ({ population, drawn: length })),
  items: strata
    .flatMap(([, own], stratum) => own.map((fact) => ({ stratum, fact })))
    .map((item, position) => ({ ...item, position })),
});

function score(samples, precision = 0.9) {
  const all = new Set(samples.flatMap(({ items }) => items.flatMap(({ fact }) => fact ?? [])));
  return scoreLabels({ cells: CELLS, facts: [...all], samples }, { threshold: 0.5, precision });
}

const stratified = () =>
  sampleOf(1, [900, facts(0.05, 1, 19)], [50, facts(0.6, 12, 8)], [50, facts(0.95, 19, 1)]);

test('each label stands for its share of its stratum, even if it is drawn twice', () => {
  const sample = stratified();
  const { precision, recall } = score([sample]);
  expect([precision.estimate, recall.estimate]).toEqual([
    expect.closeTo(77.5 / 100),
    expect.closeTo(77.5 / (77.5 + 45)),
  ]);
  expect(score([sample, { ...sample, id: 2 }])).toMatchObject({ precision, recall });
});

test('a sample above a threshold gives precision alone, while the same facts are above it', () => {
  const above = (population) => ({ ...sampleOf(1, [population, facts(0.95, 9, 1)]), above: 0.9 });
  const { curve, ...figures } = score([above(50)]);
  expect(figures).toMatchObject({ precision: null, recall: null, f1: null, brier: null });
  expect(curve[90].precision.estimate).toBeCloseTo(0.9);
  expect(score([above(30)])).toMatchObject({
    basis: 'none',
    notes: expect.arrayContaining([expect.stringContaining('other facts now reach')]),
  });
});

test('a sample gives nothing while one of its strata has no label', () => {
  const sample = stratified();
  expect(score([{ ...sample, items: sample.items.slice(0, 40) }]).basis).toBe('none');
});

test('labels scattered far past where the judging stopped do not count', () => {
  const judged = sampleOf(1, [1000, [...facts(0.05, 1, 9), ...facts(0.95, 1, 0)]]);
  const scattered = [40, 70].map((position) => ({
    position,
    stratum: 0,
    fact: facts(0.95, 0, 1)[0],
  }));
  const sample = {
    id: 1,
    strata: [{ population: 1000, drawn: 100 }],
    items: [...judged.items, ...scattered],
  };
  expect(score([sample])).toMatchObject({ positives: 2, negatives: 9 });
});

test('facts that appeared since a draw widen its intervals, until a later sample replaces it', () => {
  const own = [...facts(0.05, 2, 88), ...facts(0.95, 9, 1)];
  const [old, current] = [500, 1000].map((population) => score([sampleOf(2, [population, own])]));
  expect(old.notes.join()).toContain('About 500 facts appeared since the draw');
  expect(old.precision.low).toBeLessThan(current.precision.low - 0.1);
  const later = stratified();
  expect(score([sampleOf(2, [500, own]), later]).recall.estimate).toBe(
    score([later]).recall.estimate,
  );
});

test('a threshold is assured only where the whole interval reaches the wanted precision', () => {
  expect(score([stratified()], 0.7).wanted).toEqual({
    precision: 0.7,
    threshold: 0.6,
    assured: 0.95,
  });
  expect(score([stratified()], 0.99).wanted).toMatchObject({ threshold: null, assured: null });
});
