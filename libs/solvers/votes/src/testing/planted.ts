import { Random } from '#base/random';
import type { Feature, Scores, VotedFact, Weights } from '../index.js';
import { softmax, sum } from '../log-odds.js';

/** By true class, the chance of a vote for each class. The rest of the time the voter abstains. */
export type Table = number[][];

export const twoSided = (classes, accuracy, coverage): Table =>
  Array.from({ length: classes }, (_, y) =>
    Array.from({ length: classes }, (_, k) => {
      const share = k === y ? accuracy : (1 - accuracy) / (classes - 1);
      return share * (coverage[y] ?? coverage);
    }),
  );

export const oneSided = (classes, on, hit, miss): Table =>
  Array.from({ length: classes }, (_, y) =>
    Array.from({ length: classes }, (_, k) => (k !== on ? 0 : y === on ? hit : miss)),
  );

/**
 * Facts with votes from independent voters, and from copies of them, with the truth and Bayes's
 * posterior. A copy keeps a share of its source's votes, and changes a share of those at random.
 */
export function plant({ size, rates, tables, copies = [], seed = 1, open = false }) {
  const random = new Random(seed);
  const pick = (shares) => {
    let left = random.next();
    return shares.findIndex((share) => (left -= share) < 0);
  };
  const boolean = rates.length === 2 && !open;
  return Array.from({ length: size }, (_, id) => {
    const truth = Math.max(0, pick(rates));
    const said = tables.map((table) => pick(table[truth]));
    const best = softmax(
      rates.map((rate, y) =>
        tables.reduce(
          (log, table, j) => log + Math.log(table[y][said[j]] ?? 1 - sum(table[y]) + 1e-12),
          Math.log(rate),
        ),
      ),
    );
    for (const { of, keep = 1, noise = 0 } of copies) {
      const kept = said[of] >= 0 && random.next() < keep;
      said.push(!kept ? -1 : random.next() < noise ? random.below(rates.length) : said[of]);
    }
    const votes = said.flatMap((state, j) => {
      if (state < 0) return [];
      const side = boolean && state === 0 ? 'against' : 'for';
      return [{ voter: `v${j}`, state: boolean ? 1 : state, side }];
    });
    const states = boolean ? ['false', 'true'] : rates.map((_, k) => `c${open ? id + k : k}`);
    const zeros = states.map(() => 0);
    const hash = random.below(2 ** 31);
    return {
      states,
      votes,
      count: 1,
      score: zeros,
      offset: zeros,
      features: [],
      hash,
      truth,
      best,
    };
  });
}

/** What `Weights` means, spelled out. */
export function predict(weights: Weights, fact: VotedFact & Scores & { features?: Feature[] }) {
  const { states, votes, score, offset, features = [] } = fact;
  const logs = states.map(
    (name, at) => weights.scale * score[at] + offset[at] + (weights.baseRates.get(name) ?? 0),
  );
  for (const { voter, side, state } of votes) {
    const own = (each) => each.voter === voter && each.side === side;
    logs[state] += weights.pushes.find(own)?.push ?? 0;
    for (const each of weights.confusions) {
      if (each.on !== states[state] || !own(each) || !states.includes(each.state)) continue;
      logs[states.indexOf(each.state)] += each.push;
    }
  }
  for (const { weight, state, value } of features) {
    logs[state] += (weights.features.get(weight) ?? 0) * value;
  }
  return softmax(logs);
}

export const brier = (facts, chances) =>
  sum(facts.map((f) => sum(chances(f).map((p, k) => (p - +(k === f.truth)) ** 2)))) /
  (2 * facts.length);
