import type { Ballots } from './ballots.js';
import { fitDawidSkene, type Copies, type Copy, type DawidSkene } from './dawid-skene.js';
import { normalise, sum } from './log-odds.js';
import { information, type Overlaps } from './overlaps.js';

/** Two voters that agree enough for one to be a copy of the other. */
export interface Likeness {
  readonly pair: readonly [number, number];
  readonly information: number;
  /** Cohen's kappa on the votes that they cast: 0 by chance, and 1 if one never adds to the other. */
  readonly agreement: number;
}

/** How many of the voters most like it each voter is tested against. */
const PARTNERS = 4;
const LEAST_AGREEMENT = 0.1;
/** Roughly the additions allowed to each trial fit, and to the last. */
const WORK = { trial: 1e7, last: 2e8 };

export function findLikenesses(ballots: Ballots, overlaps: Overlaps): Likeness[] {
  const { voters, answers } = ballots;
  const { facts, given, compared, together } = overlaps;
  const kinds = answers.map(({ right }) => right.join());
  const votes = voters.map((own) => sum(own.map((answer) => given[answer])));
  const byVoter = voters.map((): Likeness[] => []);
  compared.forEach((a, place) => {
    for (const b of compared.slice(0, place)) {
      const columns = voters[b].length + 1;
      const table = new Float64Array((voters[a].length + 1) * columns);
      let [same, chance] = [0, 0];
      table[0] = facts - votes[a] - votes[b];
      voters[b].forEach((other, j) => (table[j + 1] = given[other]));
      voters[a].forEach((answer, i) => {
        const row = (i + 1) * columns;
        table[row] = given[answer];
        voters[b].forEach((other, j) => {
          const both = (table[row + j + 1] = together(answer, other));
          table[row] -= both;
          table[j + 1] -= both;
          table[0] += both;
          if (kinds[answer] !== kinds[other]) return;
          same += both;
          chance += (given[answer] * given[other]) / facts;
        });
      });
      const agreement = (same - chance) / (Math.min(votes[a], votes[b]) - chance + 1e-9);
      if (!(agreement > LEAST_AGREEMENT)) continue;
      const likeness = {
        pair: [b, a] as const,
        information: information(table, columns),
        agreement,
      };
      byVoter[a].push(likeness);
      byVoter[b].push(likeness);
    }
  });
  const closest = (own: Likeness[]): Likeness[] =>
    own.sort((x, y) => y.information - x.information);
  return closest([...new Set(byVoter.flatMap((own) => closest(own).slice(0, PARTNERS)))]);
}

export function originalOf(copies: Copies, voter: number): number {
  for (let copy = copies[voter]; copy; copy = copies[voter]) voter = copy.of;
  return voter;
}

/** Takes the links in order, but none that gives a voter a second source or closes a cycle. */
function link(voters: number, links: readonly (Copy & { voter: number })[]): Copies {
  const copies = new Array<Copy | undefined>(voters).fill(undefined);
  for (const { voter, of, informed } of links) {
    if (!copies[voter] && originalOf(copies, of) !== voter) copies[voter] = { of, informed };
  }
  return copies;
}

/** What a voter's table must add to the log-likelihood: 1 a parameter (AIC), and more for a link. */
function penalty({ voters, classes }: Ballots, facts: number, voter: number, copy?: Copy): number {
  const own = voters[voter].length;
  if (!copy) return own * (classes - 1);
  const other = voters[copy.of].length;
  const informed = copy.informed ? own * (other + 1) * (classes - 1) : 0;
  return own * other + informed + Math.log(facts + 1);
}

/** The structural step of EM: the links that best explain the answers, given the posterior. */
function chooseCopies(ballots: Ballots, likenesses: Likeness[], posterior: Float64Array): Copies {
  const { classes, voters, answers, rows, counts } = ballots;
  const facts = sum(counts);
  const width = (voter: number): number => voters[voter].length + 1;
  const alone = voters.map((_, voter) => new Float64Array(width(voter) * classes));
  const joint = likenesses.map(
    ({ pair: [a, b] }) => new Float64Array(width(a) * width(b) * classes),
  );
  const byFirst = voters.map((): number[] => []);
  likenesses.forEach(({ pair }, id) => byFirst[pair[0]].push(id));

  const all = new Float64Array(classes);
  const said = new Int32Array(voters.length);
  rows.forEach((row, at) => {
    const add = (table: Float64Array, cell: number): void => {
      for (let y = 0; y < classes; y++) {
        table[cell * classes + y] += counts[at] * posterior[at * classes + y];
      }
    };
    add(all, 0);
    for (const answer of row) said[answers[answer].voter] = answers[answer].index;
    for (const answer of row) {
      const { voter, index } = answers[answer];
      add(alone[voter], index);
      for (const id of byFirst[voter]) {
        const other = likenesses[id].pair[1];
        if (said[other] > 0) add(joint[id], index * width(other) + said[other]);
      }
    }
    for (const answer of row) said[answers[answer].voter] = 0;
  });

  // Cells in which a voter abstains are what the others leave of the totals.
  const fill = (
    table: Float64Array,
    first: number,
    stride: number,
    n: number,
    total: number,
  ): void => {
    for (let at = 1; at < n; at++) total -= table[first + at * stride];
    table[first] = Math.max(0, total);
  };
  alone.forEach((table, voter) => all.forEach((n, y) => fill(table, y, classes, width(voter), n)));
  const links = likenesses.flatMap(({ pair: [a, b], information: shared }, id) => {
    const table = joint[id];
    const stride = width(b) * classes;
    for (let at = classes; at < stride; at++) fill(table, at, stride, width(a), alone[b][at]);
    alone[a].forEach((n, at) => {
      fill(table, Math.floor(at / classes) * stride + (at % classes), classes, width(b), n);
    });
    const both = information(table, classes);
    return [a, b].flatMap((voter) =>
      [false, true].map((informed) => {
        const copy = { of: a + b - voter, informed };
        const added = informed ? both - information(alone[copy.of], classes) : 0;
        const before = information(alone[voter], classes) - penalty(ballots, facts, voter);
        const gain = shared + added - penalty(ballots, facts, voter, copy) - before;
        return { ...copy, voter, gain };
      }),
    );
  });
  return link(
    voters.length,
    links.filter(({ gain }) => gain > 0).sort((x, y) => y.gain - x.gain),
  );
}

/** A posterior to start from: a majority vote of those that copy no one. */
function majority({ classes, answers, rows }: Ballots, copies: Copies): Float64Array {
  const posterior = new Float64Array(rows.length * classes);
  rows.forEach((row, at) => {
    if (classes === 2) posterior[2 * at + 1] = -2;
    for (const answer of row) {
      const { voter, right } = answers[answer];
      if (copies[voter]) continue;
      for (let y = 0; y < classes; y++) if (right[y]) posterior[at * classes + y] += 2;
    }
    normalise(posterior, at * classes, (at + 1) * classes);
  });
  return posterior;
}

/** Links every given pair, outwards from the voters that are most like the others. */
function assumeCopies(voters: number, likenesses: readonly Likeness[]): Copies {
  const central = new Float64Array(voters);
  for (const { pair, information } of likenesses) pair.forEach((v) => (central[v] += information));
  const links = likenesses.map(({ pair: [a, b] }) =>
    central[a] >= central[b]
      ? { voter: b, of: a, informed: false }
      : { voter: a, of: b, informed: false },
  );
  return link(voters, links);
}

/**
 * Fits the model and who copies whom, by structural EM. From a plain start, EM may take a voter
 * with many copies for the truth itself. So it also starts from several guesses at the copies, and
 * keeps the fit with the best penalised likelihood.
 */
export function fitWithCopies(
  ballots: Ballots,
  likenesses: Likeness[],
  baseRates?: readonly number[],
): DawidSkene {
  const voters = ballots.voters.length;
  const facts = sum(ballots.counts);
  const merit = ({ logLikelihood, copies }: DawidSkene): number =>
    logLikelihood - sum(copies.map((copy, voter) => penalty(ballots, facts, voter, copy)));
  const tried = new Set<string>();
  function climb(copies: Copies, work: number, start?: Float64Array): DawidSkene[] {
    const fits: DawidSkene[] = [];
    while (fits.length < 4 && (start || !tried.has(JSON.stringify(copies)))) {
      tried.add(JSON.stringify(copies));
      const from = fits.at(-1)?.posterior ?? start ?? majority(ballots, copies);
      const fit = fitDawidSkene(ballots, copies, from, { work, baseRates });
      fits.push(fit);
      [copies, start] = [chooseCopies(ballots, likenesses, fit.posterior), undefined];
    }
    return fits;
  }
  const best = (fits: DawidSkene[]): DawidSkene =>
    fits.reduce((most, fit) => (merit(fit) > merit(most) ? fit : most));

  const guesses = [Infinity, 0.85, 0.65, 0.45, 0.3].map((least) =>
    likenesses.filter(({ agreement }) => agreement > least),
  );
  const { copies, posterior } = best(
    guesses.flatMap((guess) => climb(assumeCopies(voters, guess), WORK.trial)),
  );
  return best(climb(copies, WORK.last, posterior));
}
