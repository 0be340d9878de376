import type { Ballots } from './ballots.js';
import { clamp, normalise, sum } from './log-odds.js';
import { fitCopyTable, fitOwnTable } from './voter-table.js';

/** A voter whose answers depend on another's. */
export interface Copy {
  readonly of: number;
  /** Whether its answer says anything of the truth once the other's is known. */
  readonly informed: boolean;
}

/** By voter. It has no cycles. */
export type Copies = readonly (Copy | undefined)[];

export interface DawidSkene {
  readonly copies: Copies;
  /** With the log prior added. */
  readonly logLikelihood: number;
  /** For each row of the ballots, the probability of each class. */
  readonly posterior: Float64Array;
  /** By class, the log-probability of that class and a row of answers, up to a constant. */
  readonly scores: (row: readonly number[]) => number[];
  /** The part of `scores` that is due to the answers given, and not to abstentions. */
  readonly evidence: (row: readonly number[]) => number[];
}

/** Imagined facts of each class. Where votes barely show a Boolean's base rate, truth is rare. */
const IMAGINED_FACTS = { boolean: [5, 0.5], categorical: 2 };

interface Layout {
  readonly widths: readonly number[];
  readonly starts: readonly number[];
  /** Appends a row's cells to `cells`, with those of copies that abstain if asked. */
  readonly cellsOf: (row: readonly number[], withAbstentions: boolean, cells: number[]) => number[];
}

/**
 * Where each voter's table P(answer | the copied voter's answer, class) lies in one array. A cell
 * is a pair of answers, the voter's own varying fastest, and has a number for each class. A voter's
 * first cell is where both abstain, and a row lists only the other cells.
 */
function layOut({ voters, answers }: Ballots, copies: Copies): Layout {
  const widths = voters.map((own) => own.length + 1);
  const starts = [0];
  const copiers = voters.map((): number[] => []);
  widths.forEach((width, voter) => {
    const copy = copies[voter];
    starts.push(starts[voter] + width * (copy ? widths[copy.of] : 1));
    if (copy) copiers[copy.of].push(voter);
  });
  const said = new Int32Array(voters.length);
  function cellsOf(row: readonly number[], withAbstentions: boolean, cells: number[]): number[] {
    for (const answer of row) said[answers[answer].voter] = answers[answer].index;
    for (const answer of row) {
      const { voter, index } = answers[answer];
      const copy = copies[voter];
      cells.push(starts[voter] + (copy ? said[copy.of] * widths[voter] : 0) + index);
      if (!withAbstentions) continue;
      for (const copier of copiers[voter]) {
        if (said[copier] === 0) cells.push(starts[copier] + index * widths[copier]);
      }
    }
    for (const answer of row) said[answers[answer].voter] = 0;
    return cells;
  }
  return { widths, starts, cellsOf };
}

/**
 * Dawid and Skene's model, fitted by EM from `start`, a posterior. Abstaining is an answer like
 * any other, so it may depend on the class. `baseRates`, if given, are not learned.
 */
export function fitDawidSkene(
  ballots: Ballots,
  copies: Copies,
  start: Float64Array,
  { work, baseRates }: { work: number; baseRates?: readonly number[] },
): DawidSkene {
  const { classes, voters, answers, rows, counts } = ballots;
  const { widths, starts, cellsOf } = layOut(ballots, copies);
  const listed: number[] = [];
  const ends = Int32Array.from(rows, (row) => cellsOf(row, true, listed).length);
  const cells = Int32Array.from(listed, (cell) => cell * classes);
  const size = starts[voters.length] * classes;
  const rights = voters.map((own) => own.map((answer) => answers[answer].right));

  const imagined =
    classes === 2
      ? IMAGINED_FACTS.boolean
      : new Array<number>(classes).fill(IMAGINED_FACTS.categorical);

  const posterior = start.slice();
  const logs = new Float64Array(size);
  /** Each cell's log-probability less that of its voter's first, which `silence` sums. */
  const changes = new Float64Array(size);
  const silence = new Float64Array(classes);
  let logPrior = 0;

  /** The expected count of each cell and class, and then of each class. */
  function tally(): Float64Array {
    const tallies = new Float64Array(size + classes);
    for (let row = 0, from = 0; row < ends.length; from = ends[row++]) {
      for (let y = 0; y < classes; y++) {
        const mass = counts[row] * posterior[row * classes + y];
        if (mass < 1e-7) continue;
        tallies[size + y] += mass;
        for (let at = from; at < ends[row]; at++) tallies[cells[at] + y] += mass;
      }
    }
    voters.forEach((_, voter) => {
      for (let y = 0; y < classes; y++) {
        let rest = tallies[size + y];
        for (let cell = starts[voter] + 1; cell < starts[voter + 1]; cell++) {
          rest -= tallies[cell * classes + y];
        }
        tallies[starts[voter] * classes + y] = Math.max(0, rest);
      }
    });
    return tallies;
  }

  function maximise(tallies: Float64Array): void {
    const byClass = tallies.slice(size).map((count, y) => count + imagined[y]);
    const total = sum(byClass);
    const rates = byClass.map((count, y) => baseRates?.[y] ?? count / total);
    silence.set(rates.map(Math.log));
    logPrior = sum(silence.map((log, y) => imagined[y] * log));
    voters.forEach((_, voter) => {
      for (let cell = starts[voter]; cell < starts[voter + 1]; cell += widths[voter]) {
        const [from, to] = [cell * classes, (cell + widths[voter]) * classes];
        const [own, table] = [tallies.subarray(from, to), logs.subarray(from, to)];
        const copy = copies[voter];
        if (copy) fitCopyTable(own, classes, copy.informed, table);
        else logPrior += fitOwnTable(own, rights[voter], rates, table);
        for (let at = from; at < to; at++) logs[at] = Math.log(logs[at]);
      }
      const first = starts[voter] * classes;
      for (let y = 0; y < classes; y++) silence[y] += logs[first + y];
      for (let at = first; at < starts[voter + 1] * classes; at++) {
        changes[at] = logs[at] - logs[first + (at % classes)];
      }
    });
  }

  function expect(): number {
    let logLikelihood = 0;
    for (let row = 0, from = 0; row < ends.length; from = ends[row++]) {
      for (let y = 0; y < classes; y++) {
        let score = silence[y];
        for (let at = from; at < ends[row]; at++) score += changes[cells[at] + y];
        posterior[row * classes + y] = score;
      }
      logLikelihood += counts[row] * normalise(posterior, row * classes, (row + 1) * classes);
    }
    return logLikelihood;
  }

  function step(tallies: Float64Array): Float64Array {
    maximise(tallies);
    logLikelihood = expect() + logPrior;
    return tally();
  }

  // EM crawls when voters are weak, so every two steps are extrapolated (SQUAREM), in logarithms.
  const cost = 3 * (classes * (cells.length + 8 * rows.length) + 60 * size);
  let logLikelihood = -Infinity;
  let tallies = step(tally());
  for (let round = 0, longest = 2; round < clamp(work / cost, 2, 150); round++) {
    const path = [tallies, step(tallies)];
    path.push(step(path[1]));
    const before = logLikelihood;
    const [a, b, c] = path.map((each) => each.map((count) => Math.log(count + 1)));
    const moved = Math.sqrt(sum(a.map((_, at) => (b[at] - a[at]) ** 2)) / a.length);
    const bent = Math.sqrt(sum(a.map((_, at) => (c[at] - 2 * b[at] + a[at]) ** 2)) / a.length);
    const length = clamp(moved / (bent + 1e-12), 1, longest);
    if (!(moved * clamp(moved / (bent + 1e-12), 1, 100) > 2e-3)) break;
    const ahead = a.map((_, at) => {
      const leap = 2 * length * (b[at] - a[at]) + length ** 2 * (c[at] - 2 * b[at] + a[at]);
      return Math.max(0, Math.exp(clamp(a[at] + leap, c[at] - 1, c[at] + 1)) - 1);
    });
    tallies = step(ahead);
    const overshot = !(logLikelihood > before - 0.5);
    if (overshot) tallies = step(path[2]);
    longest = overshot ? Math.max(2, longest / 4) : Math.min(64, longest * 2);
  }

  const total = (from: ArrayLike<number>, table: Float64Array, own: number[]): number[] =>
    Array.from(from, (score, y) =>
      own.reduce((all, cell) => all + table[cell * classes + y], score),
    );
  return {
    copies,
    logLikelihood,
    posterior,
    scores: (row) => total(silence, changes, cellsOf(row, true, [])),
    evidence: (row) => total(new Float64Array(classes), logs, cellsOf(row, false, [])),
  };
}
