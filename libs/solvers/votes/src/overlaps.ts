import type { Ballots } from './ballots.js';
import { sum } from './log-odds.js';

/** Only the busiest voters, with this many answers in all, are compared in pairs. */
const MOST_ANSWERS = 1500;

/** How often answers were given, alone and in pairs. */
export interface Overlaps {
  readonly facts: number;
  readonly given: Float64Array;
  /** The voters for whose answers `together` is known. */
  readonly compared: readonly number[];
  readonly together: (answer: number, other: number) => number;
}

export function countOverlaps({ voters, answers, rows, counts }: Ballots): Overlaps {
  const given = new Float64Array(answers.length);
  rows.forEach((row, at) => row.forEach((answer) => (given[answer] += counts[at])));

  const votes = voters.map((own) => sum(own.map((answer) => given[answer])));
  const place = new Int32Array(answers.length).fill(-1);
  const compared: number[] = [];
  let size = 0;
  for (const voter of [...voters.keys()].sort((a, b) => votes[b] - votes[a])) {
    if (size + voters[voter].length > MOST_ANSWERS) break;
    for (const answer of voters[voter]) place[answer] = size++;
    compared.push(voter);
  }

  const pairs = new Float64Array(size * size);
  const places = new Int32Array(voters.length);
  rows.forEach((row, at) => {
    const count = counts[at];
    let length = 0;
    for (const answer of row) if (place[answer] >= 0) places[length++] = place[answer];
    for (let i = 1; i < length; i++) {
      const start = places[i] * size;
      for (let j = 0; j < i; j++) pairs[start + places[j]] += count;
    }
  });
  const together = (a: number, b: number): number =>
    pairs[place[a] * size + place[b]] + pairs[place[b] * size + place[a]];
  return { facts: sum(counts), given, compared, together };
}

/** In nats for the whole sample, the mutual information of a table's rows and columns. */
export function information(table: ArrayLike<number>, columns: number): number {
  const byRow = new Float64Array(table.length / columns);
  const byColumn = new Float64Array(columns);
  let total = 0;
  for (let at = 0; at < table.length; at++) {
    byRow[Math.floor(at / columns)] += table[at];
    byColumn[at % columns] += table[at];
    total += table[at];
  }
  let nats = 0;
  for (let at = 0; at < table.length; at++) {
    if (table[at] < 1e-6) continue;
    const expected = (byRow[Math.floor(at / columns)] * byColumn[at % columns]) / total;
    nats += table[at] * Math.log(table[at] / expected);
  }
  return nats;
}
