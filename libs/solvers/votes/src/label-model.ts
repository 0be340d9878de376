import type { LearningSettings } from '#solvers/sampler';
import { readBallots } from './ballots.js';
import { sharedClasses } from './classes.js';
import { findLikenesses, fitWithCopies, originalOf } from './copies.js';
import type { SampledFact, Vote, VotedFact } from './facts.js';
import { softmax, sum } from './log-odds.js';
import { countOverlaps } from './overlaps.js';
import { trustIn } from './trust.js';
import { fitWeightedVote } from './weighted-vote.js';

/** What the votes alone say. */
export interface LabelModel {
  /** By state, its probability given the fact's votes. */
  readonly posterior: (fact: VotedFact) => number[];
  /** Whether having no votes says enough about a fact to train on it. */
  readonly silenceTells: boolean;
}

/** Voters that agree this much have one say in the weighted vote, whatever the reason. */
const SAME_VOTER = 0.9;
/** Facts with no votes are trained on if one class has this share of them. */
const TELLING = 0.8;
/**
 * Cross-validation would choose the prior that best copies the voters. A strong one spreads the
 * weight over the features that go with them, which is how the rules learn something new.
 */
const TRAINING_PRIOR = 24;

/**
 * Learns how far to trust each voter, with no labels. The result is Dawid and Skene's model where
 * that fits the votes, a cautious weighted vote where it does not, and a blend in between.
 */
export function fitVoters(facts: readonly SampledFact[]): LabelModel {
  const classes = sharedClasses(facts);
  const ballots = readBallots(facts, classes);
  const overlaps = countOverlaps(ballots);
  const likenesses = findLikenesses(ballots, overlaps);
  // Where each category is read as a Boolean, one of a fact's is true.
  const open = facts.filter(({ states }) => !classes && states.length > 1);
  const rate = sum(open.map((f) => f.count)) / sum(open.map((f) => f.count * f.states.length));
  const fit = fitWithCopies(ballots, likenesses, rate ? [1 - rate, rate] : undefined);
  const trust = trustIn(fit, ballots, overlaps);

  const twins = fit.copies.map((copy, voter) => {
    const link = likenesses.find(
      ({ pair }) => pair.includes(voter) && pair.includes(copy?.of ?? -1),
    );
    return link && (!copy?.informed || link.agreement > SAME_VOTER) ? copy : undefined;
  });
  const groups = ballots.answers.map(({ voter }) => originalOf(twins, voter));
  function heard(fact: VotedFact): readonly Vote[] {
    if (fact.votes.length < 2) return fact.votes;
    const said = new Set<string>();
    return fact.votes.filter((vote) => {
      const answer = ballots.answerOf(fact, vote);
      if (answer === undefined) return false;
      const key = `${groups[answer]} ${vote.side} ${vote.state}`;
      return !said.has(key) && said.add(key);
    });
  }
  const weightedVote = trust < 0.999 ? fitWeightedVote(facts, classes, heard) : undefined;

  function modelled(fact: VotedFact): number[] {
    const rows = ballots.read(fact);
    if (!classes) return rows.map(fit.evidence).map(([no, yes]) => yes - no);
    const scores = fit.scores(rows[0]);
    return fact.states.map((state) => scores[classes.indexOf(state)] ?? Math.min(...scores));
  }
  function posterior(fact: VotedFact): number[] {
    const believed = softmax(modelled(fact));
    if (!weightedVote) return believed;
    return softmax(weightedVote(fact)).map((p, state) => p + trust * (believed[state] - p));
  }

  const silent = classes ? posterior({ states: classes, votes: [] }) : [];
  const backed = new Set(
    ballots.answers.flatMap(({ right }) =>
      right.filter(Boolean).length === 1 ? right.indexOf(true) : [],
    ),
  );
  // Unless some class has no voter, facts that might be anything would only blur the features.
  const silenceTells =
    ballots.answers.length > 0 && silent.some((p, y) => p >= TELLING || !backed.has(y));
  return { posterior, silenceTells };
}

/** What to train the app's learned rules to say of a fact, or undefined to leave it out. */
export function softLabel(model: LabelModel, fact: VotedFact): number[] | undefined {
  return fact.votes.length > 0 || model.silenceTells ? model.posterior(fact) : undefined;
}

/** The sampler's settings for training on soft labels. */
export function trainingSettings(settings: LearningSettings): LearningSettings {
  const prior = settings.prior === 'auto' ? TRAINING_PRIOR : settings.prior;
  return { ...settings, prior, noiseAware: true };
}
