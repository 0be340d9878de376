import { effectiveShare } from './classes.js';
import type { SampledFact, Vote, VotedFact } from './facts.js';

/** One thing that a voter can say about a fact. */
export interface Answer {
  readonly voter: number;
  /** Its place among the voter's answers, from 1. Abstaining is 0. */
  readonly index: number;
  /** By class, whether the answer is right if that class is the truth. */
  readonly right: readonly boolean[];
}

/** A sample's votes as numbers, with facts that got the same votes counted together. */
export interface Ballots {
  readonly classes: number;
  /** Each voter's answers, as ids. */
  readonly voters: readonly (readonly number[])[];
  readonly answers: readonly Answer[];
  /** Each distinct set of answers that a fact got, and how many facts got it. */
  readonly rows: readonly (readonly number[])[];
  readonly counts: readonly number[];
  /** The ids of a fact's answers: one row, or one for each state if classes are not shared. */
  readonly read: (fact: VotedFact) => number[][];
  /** Undefined for a vote of a kind that the sample lacks. */
  readonly answerOf: (fact: VotedFact, vote: Vote) => number | undefined;
}

/**
 * Where facts have their own categories, each category is read as a Boolean fact of its own, "is
 * it this one?", so that a voter has one accuracy for all of them.
 */
export function readBallots(facts: readonly SampledFact[], shared?: readonly string[]): Ballots {
  const classes = shared?.length ?? 2;
  const voterIds = new Map<string, { answers: number[]; byCode: Map<number, number> }>();
  const voters: number[][] = [];
  const answers: Answer[] = [];
  const voterOf = new Map<number[], number>();
  const codeOf = ({ states }: VotedFact, { state, side }: Vote): number =>
    2 * (shared ? shared.indexOf(states[state]) : 1) + (side === 'for' ? 0 : 1);

  // A voter that casts several votes on many facts is read as one voter for each kind of vote.
  const several = new Map<string, number>();
  for (const { votes } of shared ? facts : []) {
    const seen = new Set<string>();
    for (const { voter } of votes) {
      several.set(voter, (several.get(voter) ?? 0) + (seen.has(voter) ? 9 : -1));
      seen.add(voter);
    }
  }
  const split = new Set([...several].filter(([, excess]) => excess > 0).map(([voter]) => voter));

  function answerOf(fact: VotedFact, vote: Vote, add = false): number | undefined {
    const [name, code] = [vote.voter, codeOf(fact, vote)];
    const key = split.size === 0 ? name : `${split.has(name) ? code : ''} ${name}`;
    let voter = voterIds.get(key);
    if (!add || voter?.byCode.has(code)) return voter?.byCode.get(code);
    if (!voter) {
      voterIds.set(key, (voter = { answers: [], byCode: new Map() }));
      voterOf.set(voter.answers, voters.push(voter.answers) - 1);
    }
    voter.byCode.set(code, answers.length);
    const right = Array.from({ length: classes }, (_, y) => (y === code >> 1) === (code % 2 === 0));
    const index = voter.answers.push(answers.length);
    return answers.push({ voter: voterOf.get(voter.answers)!, index, right }) - 1;
  }

  function read(fact: VotedFact, add = false): number[][] {
    const rows: number[][] = shared ? [[]] : fact.states.map(() => []);
    for (const vote of fact.votes) {
      const answer = answerOf(fact, vote, add);
      if (answer !== undefined) rows[shared ? 0 : vote.state].push(answer);
    }
    // Any other voter that answers twice is taken to abstain.
    return rows.map((row) => {
      row.sort((a, b) => answers[a].voter - answers[b].voter);
      const by = (at: number): number => (at in row ? answers[row[at]].voter : -1);
      return row.filter((_, at) => by(at) !== by(at - 1) && by(at) !== by(at + 1));
    });
  }

  const share = effectiveShare(facts);
  const rowIds = new Map<string, number>();
  const rows: number[][] = [];
  const counts: number[] = [];
  for (const fact of facts) {
    if (fact.states.length < 2) continue;
    for (const row of read(fact, true)) {
      const key = row.join();
      if (!rowIds.has(key)) rowIds.set(key, rows.push(row) - 1);
      const id = rowIds.get(key)!;
      counts[id] = (counts[id] ?? 0) + share * fact.count;
    }
  }
  return { classes, voters, answers, rows, counts, read, answerOf };
}
