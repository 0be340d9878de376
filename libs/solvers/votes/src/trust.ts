import type { Ballots } from './ballots.js';
import { originalOf } from './copies.js';
import type { DawidSkene } from './dawid-skene.js';
import { clamp, sum } from './log-odds.js';
import type { Overlaps } from './overlaps.js';

/** A squared z-score that chance seldom reaches. */
const NOISE = 10;
/** By how much chance passes it on average, which adds up over the pairs of many voters. */
const CHANCE_EXCESS = 0.004;
/** The share of the voters' dependence that, left unexplained, halves the trust. */
const TOLERATED = 0.02;
/** The fit has several parameters for each voter. With fewer facts than this, it is trusted less. */
const ENOUGH_FACTS = 300;
/** An answer that is right less than this share as often as a guess is taken to mean its opposite. */
const INVERTED = 1 / 3;

/** The squared z-score of a count, by Anscombe's transform, which holds for small counts too. */
const surprise = (seen: number, expected: number): number =>
  4 * (Math.sqrt(seen + 3 / 8) - Math.sqrt(expected + 3 / 8)) ** 2;

/**
 * Whether the fit takes an answer to mean its opposite, although no other voter ever disagrees with
 * it. Rules that look for different things do not overlap, and the fit mistakes that for dissent.
 */
function invertsUnopposed(
  { classes, answers, rows }: Ballots,
  given: Float64Array,
  byAnswer: Float64Array,
  rates: Float64Array,
): boolean {
  const disagree = (a: number, b: number): boolean =>
    !answers[a].right.some((right, y) => right && answers[b].right[y]);
  return answers.some(({ right }, answer) => {
    const hits = sum(right.map((is, y) => (is ? byAnswer[answer * classes + y] : 0)));
    const guess = sum(right.map((is, y) => (is ? rates[y] : 0)));
    if (hits >= INVERTED * guess * given[answer]) return false;
    return !rows.some(
      (row) => row.includes(answer) && row.some((other) => disagree(answer, other)),
    );
  });
}

/**
 * From 0 to 1, how far to believe the fit. It must have overlaps to learn from, and explain how
 * often each two answers are given together. Where it does not, its classes are likely to be
 * clusters of rules that fire together, and not the truth.
 */
export function trustIn(fit: DawidSkene, ballots: Ballots, overlaps: Overlaps): number {
  const { classes, voters, answers, rows, counts } = ballots;
  const { facts, given, compared, together } = overlaps;
  const byClass = new Float64Array(classes).fill(1e-9);
  const byAnswer = new Float64Array(answers.length * classes);
  rows.forEach((row, at) => {
    for (let y = 0; y < classes; y++) {
      const mass = counts[at] * fit.posterior[at * classes + y];
      byClass[y] += mass;
      for (const answer of row) byAnswer[answer * classes + y] += mass;
    }
  });
  if (
    invertsUnopposed(
      ballots,
      given,
      byAnswer,
      byClass.map((mass) => mass / facts),
    )
  )
    return 0;
  const kinds = answers.map(({ right }) => right.join());
  const originals = voters.map((_, voter) => originalOf(fit.copies, voter));
  const votes = voters.map((own) => sum(own.map((answer) => given[answer])));

  let [signal, unexplained, apart] = [0, 0, 0];
  compared.forEach((a, place) => {
    for (const b of compared.slice(0, place)) {
      if (originals[a] === originals[b]) continue;
      let [overlap, shown] = [0, 0];
      for (const one of voters[a]) {
        for (const other of voters[b]) {
          const seen = together(one, other);
          const chance = (given[one] * given[other]) / facts;
          let expected = 0;
          for (let y = 0; y < classes; y++) {
            expected += (byAnswer[one * classes + y] * byAnswer[other * classes + y]) / byClass[y];
          }
          // Rules that say the same and yet exclude each other were written so. No class explains it.
          if (kinds[one] === kinds[other] && seen < chance / 10) expected = chance;
          const spread = Math.max(0.1, (1 - given[one] / facts) * (1 - given[other] / facts));
          overlap += seen;
          shown += Math.max(0, surprise(seen, chance) / spread - 3);
          unexplained += Math.max(0, surprise(seen, expected) - NOISE) - CHANCE_EXCESS;
        }
      }
      signal += shown;
      if (overlap === 0 && (votes[a] * votes[b]) / facts > NOISE) apart += shown;
    }
  });
  // Voters that never meet look faultless, and so do the branches of one if-else.
  if (signal === 0 || apart > signal / 2 || new Set(originals).size < 2) return 0;
  return (
    (clamp(facts / ENOUGH_FACTS, 0, 1) * clamp(signal / 4, 0, 1)) /
    (1 + (Math.max(0, unexplained - NOISE / 2) / signal / TOLERATED) ** 4)
  );
}
