// The M step of EM for one voter. Its tallies and its table have a row for each answer, abstaining
// first, and a column for each class. The table is P(answer | class).
import { clamp, logit, sigmoid, sum } from './log-odds.js';

/** The prior on a voter's skill: its log-odds of being right, less those of a guess. */
const SKILL = { mean: Math.log(4), variance: 1.5 };
/** How many imagined votes, for each answer, pull a class's column towards even errors. */
const IMAGINED = 8;

interface Record {
  readonly guess: number;
  readonly hits: number;
  readonly votes: number;
}

/** The most probable skill, by Newton's method, and its log prior. */
function fitSkill(records: readonly Record[], classes: number): [number, number] {
  const mean = SKILL.mean + Math.log(classes - 1) / 2;
  let skill = mean;
  for (let round = 0; round < 20; round++) {
    let slope = (mean - skill) / SKILL.variance;
    let curvature = 1 / SKILL.variance;
    for (const { guess, hits, votes } of records) {
      const p = sigmoid(logit(clamp(guess, 1e-9, 1 - 1e-9)) + skill);
      slope += hits - votes * p;
      curvature += votes * p * (1 - p);
    }
    skill += clamp(slope / curvature, -1, 1);
    if (Math.abs(slope / curvature) < 1e-3) break;
  }
  return [skill, -((skill - mean) ** 2) / (2 * SKILL.variance)];
}

function totals(
  tallies: Float64Array,
  classes: number,
): { byAnswer: Float64Array; byClass: Float64Array; all: number } {
  const byAnswer = new Float64Array(tallies.length / classes);
  const byClass = new Float64Array(classes);
  for (let at = 0; at < tallies.length; at++) {
    byAnswer[Math.floor(at / classes)] += tallies[at];
    byClass[at % classes] += tallies[at];
  }
  return { byAnswer, byClass, all: sum(byClass) };
}

/**
 * For a voter that copies no one. `rights` says, for each answer, for which classes it is right.
 * The table is shrunk towards one in which the voter has a single skill and errs evenly. Returns
 * its log prior.
 */
export function fitOwnTable(
  tallies: Float64Array,
  rights: readonly (readonly boolean[])[],
  rates: Float64Array,
  table: Float64Array,
): number {
  const classes = rates.length;
  const { byAnswer, byClass, all } = totals(tallies, classes);
  // A voter with an answer for every class is taken to know nothing of the base rates.
  const complete =
    rights.length === classes && rates.every((_, y) => rights.filter((r) => r[y]).length === 1);
  const records = rights.map((right, answer) => {
    let [guess, hits] = [0, 0];
    for (let y = 0; y < classes; y++) {
      if (!right[y]) continue;
      guess += complete ? 1 / classes : rates[y];
      hits += tallies[(answer + 1) * classes + y];
    }
    return { guess, hits, votes: byAnswer[answer + 1] };
  });
  const [skill, skillPrior] = fitSkill(records, classes);
  const lift = Math.exp(skill);

  let logPrior = skillPrior;
  for (let y = 0; y < classes; y++) {
    let coverage = 0;
    records.forEach(({ guess, votes }, answer) => {
      const usual = complete ? (all - byAnswer[0]) / classes : votes;
      const ratio = (rights[answer][y] ? lift : 1) / (1 + guess * (lift - 1));
      coverage += table[(answer + 1) * classes + y] = (ratio * usual) / all + 1e-12;
    });
    const capped = Math.min(coverage, 1 - (0.05 * byAnswer[0] + 0.01) / (all + 1));
    const imagined = (IMAGINED * (complete ? 2 + classes / 2 : 2)) / Math.max(capped, 1e-9);
    for (let at = y; at < table.length; at += classes) {
      const even = at === y ? 1 - capped : (table[at] * capped) / coverage;
      table[at] = (tallies[at] + imagined * even) / (byClass[y] + imagined);
      logPrior += imagined * even * Math.log(table[at] / even);
    }
  }
  return logPrior;
}

/** For a copy, given one answer of its source. Unless it is `informed`, the class plays no part. */
export function fitCopyTable(
  tallies: Float64Array,
  classes: number,
  informed: boolean,
  table: Float64Array,
): void {
  const { byAnswer, byClass, all } = totals(tallies, classes);
  const imagined = IMAGINED * byAnswer.length;
  for (let at = 0; at < table.length; at++) {
    const blind = (byAnswer[Math.floor(at / classes)] + 0.01) / (all + 0.01 * byAnswer.length);
    table[at] = informed
      ? (tallies[at] + imagined * blind) / (byClass[at % classes] + imagined)
      : blind;
  }
}
