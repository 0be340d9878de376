import { effectiveShare, isBoolean } from './classes.js';
import type { SampledFact, Vote, VotedFact } from './facts.js';
import { clamp, logit, normalise, sigmoid, sum } from './log-odds.js';

/** By state, a fact's log-probability up to a constant. */
export type WeightedVote = (fact: VotedFact) => number[];

/** The precision of a voter of which overlaps show nothing, and how many votes that counts as. */
const SOBER = { precision: 0.8, votes: 4 };
/**
 * A voter's log-odds move by this share of what the others make of its facts, within limits. They
 * rise less than they fall, since rules that agree often do so for one and the same reason.
 */
const MOVE = { share: 0.6, least: -1.5, most: 0.5 };
/** For that reason too, each further vote on one side counts this much of the last. */
const DISCOUNT = 0.7;
const LEAST_PUSH = 0.1;
/** Among categories, many votes for one more often mean a broad rule than a common category. */
const EVEN_SHARE = 0.8;
const ROUNDS = 4;

/** A voter's votes on one side of one class. */
interface Witness {
  readonly sign: number;
  votes: number;
  /** The sums, over its votes, of the chance of being right: by the base rate, and by the vote. */
  guessed: number;
  hits: number;
  /** Its weight as the first vote on its side, which must also overcome the base rate. */
  push: number;
  /** Its weight after a stronger vote on the same side. */
  echo: number;
}

function addPushes(
  scores: number[] | Float64Array,
  votes: { state: number; witness: Witness }[],
): void {
  votes.sort(
    (a, b) =>
      a.state - b.state || a.witness.sign - b.witness.sign || b.witness.push - a.witness.push,
  );
  let heeded = 1;
  votes.forEach(({ state, witness: { sign, push, echo } }, at) => {
    const first = at === 0 || votes[at - 1].state !== state || votes[at - 1].witness.sign !== sign;
    heeded = first ? 1 : heeded * DISCOUNT;
    scores[state] += sign * (first ? push : heeded * Math.min(push, echo));
  });
}

/** The classes' base rates, and their shares among facts with no votes, by a plain majority. */
function guessRates(
  facts: readonly SampledFact[],
  classes: readonly string[],
): { rates: number[]; unvoted: number[] } {
  const won = classes.map(() => 0);
  let [all, silent] = [0, 0];
  for (const { states, votes, count } of facts) {
    all += count;
    const tally = states.map(() => 0);
    for (const { state, side } of votes) tally[state] += side === 'for' ? 1 : -1;
    const most = Math.max(...tally);
    const winners = states.filter((_, state) => tally[state] === most);
    if (votes.length === 0) silent += count;
    else for (const winner of winners) won[classes.indexOf(winner)] += count / winners.length;
  }
  let unvoted: number[];
  if (isBoolean(classes)) {
    // Rules are written to find true facts, so the fewer they find, the fewer are left.
    const rate = won[1] === 0 ? 0.5 : clamp(won[1] / all / 2, 0.001, 0.35);
    unvoted = [1 - rate, rate];
  } else {
    // A category that never wins is the one for what no rule matches.
    const shares = won.map((wins) => (wins === 0 ? classes.length : 1));
    unvoted = shares.map((share) => share / sum(shares));
  }
  const voted = won.map((wins, y) => (wins + (silent + 1) * unvoted[y]) / (all + 1));
  const even = isBoolean(classes) ? 0 : EVEN_SHARE;
  const rates = voted.map((rate) => (1 - even) * rate + even / classes.length);
  return { rates, unvoted };
}

/**
 * A majority vote in which each voter has a precision. That starts sober, and moves as far as
 * other voters bear it out where they overlap. Unlike Dawid and Skene's model, it reads nothing
 * into which voters fire together. `heard` gives a fact's votes without those of copies.
 */
export function fitWeightedVote(
  facts: readonly SampledFact[],
  classes: readonly string[] | undefined,
  heard: (fact: VotedFact) => readonly Vote[],
): WeightedVote {
  const guess = classes && guessRates(facts, classes);
  const byState = (shares: number[] | undefined, { states }: VotedFact): number[] =>
    states.map((state) => shares?.[classes!.indexOf(state)] ?? 1 / states.length);
  const keyOf = ({ states }: VotedFact, { voter, side, state }: Vote): string =>
    `${side} ${classes?.indexOf(states[state])} ${voter}`;

  const witnesses = new Map<string, Witness>();
  const share = effectiveShare(facts);
  const cases = facts.flatMap((fact) => {
    if (fact.votes.length === 0 || fact.states.length < 2) return [];
    const rates = byState(guess?.rates, fact);
    const count = share * fact.count;
    const votes = heard(fact).map((vote) => {
      const sign = vote.side === 'for' ? 1 : -1;
      const key = keyOf(fact, vote);
      const witness = witnesses.get(key) ?? {
        sign,
        votes: 0,
        guessed: 0,
        hits: 0,
        push: 0,
        echo: 0,
      };
      witnesses.set(key, witness);
      witness.votes += count;
      witness.guessed += count * (sign > 0 ? rates[vote.state] : 1 - rates[vote.state]);
      return { state: vote.state, witness };
    });
    return [{ count, votes, prior: rates.map(Math.log) }];
  });
  const all = share * sum(facts.map(({ count }) => count));

  for (let round = 0; round <= ROUNDS; round++) {
    for (const { count, votes, prior } of round > 0 ? cases : []) {
      const posterior = Float64Array.from(prior);
      addPushes(posterior, votes);
      normalise(posterior, 0, posterior.length);
      for (const { state, witness } of votes) {
        witness.hits += count * (witness.sign > 0 ? posterior[state] : 1 - posterior[state]);
      }
    }
    for (const witness of witnesses.values()) {
      const { votes, hits } = witness;
      const guessed = logit(witness.guessed / votes);
      // A voter cannot be right on more facts than the class has.
      const most = logit(Math.min(1, classes ? (sigmoid(guessed) * all) / votes : 1));
      const sober = Math.min(logit(SOBER.precision) + Math.max(0, guessed), most);
      const seen = logit((hits + SOBER.votes * sigmoid(sober)) / (votes + SOBER.votes));
      const moved = round > 0 ? clamp(MOVE.share * (seen - sober), MOVE.least, MOVE.most) : 0;
      witness.push = Math.max(LEAST_PUSH, Math.min(sober + moved, most) - guessed);
      witness.echo = Math.max(LEAST_PUSH, logit(SOBER.precision) + moved);
      witness.hits = 0;
    }
  }

  return (fact) => {
    const scores = byState(fact.votes.length > 0 ? guess?.rates : guess?.unvoted, fact).map(
      Math.log,
    );
    const votes = heard(fact).flatMap((vote) => {
      const witness = witnesses.get(keyOf(fact, vote));
      return witness ? [{ state: vote.state, witness }] : [];
    });
    addPushes(scores, votes);
    return scores;
  };
}
