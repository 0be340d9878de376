// Larger graphs whose labels are drawn from known weights.
import type { Random } from '#base/random';
import { enumerate, type Model } from './model.js';

export const sigmoid = (x: number) => 1 / (1 + Math.exp(-x));

export function emptyModel(weights: number): Model {
  return {
    variables: [],
    weights: Array.from({ length: weights }, () => ({ value: 0 })),
    factors: [],
  };
}

/** Copies of a model, each given a world drawn from it. The weights to be learned start at 0. */
export function drawCopies(model: Model, copies: number, random: Random): Model {
  const { worlds, probabilities } = enumerate(model, []);
  const drawn = emptyModel(0);
  drawn.weights = model.weights.map((weight) => (weight.fixed ? weight : { value: 0 }));
  for (let copy = 0; copy < copies; copy++) {
    let left = random.next();
    const world = worlds.at(probabilities.findIndex((p) => (left -= p) < 0))!;
    const first = drawn.variables.length;
    drawn.variables.push(...model.variables.map((v, i) => ({ ...v, value: world[i] })));
    for (const factor of model.factors) {
      drawn.factors.push({ ...factor, atoms: factor.atoms.map(([v, x]) => [first + v, x]) });
    }
  }
  return drawn;
}

/** Adds a Boolean that is true with the given chance, and its [weight, feature value] pairs. */
export function addExample(
  model: Model,
  random: Random,
  labelled: boolean,
  chance: number,
  features: number[][],
) {
  const v = model.variables.length;
  model.variables.push({ role: labelled ? 'evidence' : 'query', value: +(random.next() < chance) });
  for (const [weight, feature] of features)
    model.factors.push({ fn: 'is-true', weight, feature, atoms: [[v, 1]] });
}

/** A square lattice, too tangled to solve exactly: weight 0 is on each variable, 1 on each edge. */
export function lattice(side: number, weights: number[]): Model {
  const model = { ...emptyModel(0), weights: weights.map((value) => ({ value })) };
  for (let v = 0; v < side * side; v++) {
    model.variables.push({ role: 'query' });
    model.factors.push({ fn: 'is-true', weight: 0, atoms: [[v, 1]] });
    for (const u of [v % side ? v - 1 : -1, v - side].filter((u) => u >= 0)) {
      model.factors.push({
        fn: 'equal',
        weight: 1,
        atoms: [
          [u, 1],
          [v, 1],
        ],
      });
    }
  }
  return model;
}

/** Labels a share of a lattice's variables from a world drawn by plain Gibbs sampling. */
export function labelledLattice(
  side: number,
  [field, edge]: number[],
  share: number,
  random: Random,
): Model {
  const spins = Array.from({ length: side * side }, () => 1);
  for (let sweep = 0; sweep < 60; sweep++) {
    for (let v = 0; v < spins.length; v++) {
      const across = (v % side ? spins[v - 1] : 0) + ((v + 1) % side ? spins[v + 1] : 0);
      const around = across + (spins[v - side] ?? 0) + (spins[v + side] ?? 0);
      spins[v] = random.next() < sigmoid(2 * (field + edge * around)) ? 1 : -1;
    }
  }
  return {
    ...lattice(side, [0, 0]),
    variables: spins.map((spin) => ({
      role: random.next() < share ? 'evidence' : 'query',
      value: +(spin > 0),
    })),
  };
}

/** Sentences of ten words, whose tags follow from the word and the tag before. */
export function taggedSentences(sentences: number, random: Random): Model {
  const [TAGS, WORDS] = [4, 40];
  const run = (first: number, length: number) => Array.from({ length }, (_, i) => first + i);
  const model: Required<Model> = {
    ...emptyModel(TAGS * (WORDS + TAGS)),
    tables: [
      ...run(0, WORDS).map((word) => run(TAGS * word, TAGS)),
      run(TAGS * WORDS, TAGS * TAGS),
    ],
    tableFactors: [],
  };
  for (let v = 0, tag = 0; v < 10 * sentences; v++) {
    tag = random.next() < 0.7 ? (tag + 1) % TAGS : random.below(TAGS);
    const word =
      random.next() < 0.6 ? TAGS * random.below(WORDS / TAGS) + tag : random.below(WORDS);
    model.variables.push({
      role: random.next() < 0.8 ? 'evidence' : 'query',
      categories: TAGS,
      value: tag,
    });
    model.tableFactors.push({ table: word, variables: [v] });
    if (v % 10 > 0) model.tableFactors.push({ table: WORDS, variables: [v - 1, v] });
  }
  return model;
}
