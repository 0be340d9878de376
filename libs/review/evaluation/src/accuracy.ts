import { columnList, select, type Connection } from '#base/database';
import type { Relation } from '#language/ddlog';
import { HOLDOUT_TABLE, OBSERVATION_TABLE } from '#language/plan';
import type { Accuracy } from '#review/results';
import { inferTaskOf, inSnapshot, marginalsOf, type App } from '#review/search';
import { modelProbabilities } from '#store/grounding';
import { calibrate, wilson, type Share } from './calibration.js';
import { HUNDREDTHS } from './figures.js';

type Truth = Accuracy['truths'][number];

const STEPS = 100;
const STEPS_PER_BUCKET = 10;
/** Multiplying by 100 instead would round 0.29 down to step 28. */
const STEP = `width_bucket(dd_unseen, '{${HUNDREDTHS.join()}}'::float8[]) - 1`;

const sum = (counts: readonly number[]): number =>
  counts.reduce((total, count) => total + count, 0);
const shareOf = (part: number, whole: number): Share | null =>
  whole > 0 ? wilson(part, whole) : null;

/**
 * Calibration, precision and recall, from the counts of true and false facts in each 0.01 of
 * probability.
 */
function judge(name: Truth['name'], trues: readonly number[], falses: readonly number[]): Truth {
  const positives = sum(trues);
  const buckets = Array.from({ length: STEPS / STEPS_PER_BUCKET }, (_, bucket) => {
    const [heldOutTrue, heldOutFalse] = [trues, falses].map((counts) =>
      sum(counts.slice(bucket * STEPS_PER_BUCKET, (bucket + 1) * STEPS_PER_BUCKET)),
    );
    return { all: 0, heldOutTrue, heldOutFalse };
  });
  return {
    name,
    positives,
    negatives: sum(falses),
    calibration: calibrate(buckets).buckets.map(({ from, to, accuracy = null, ...counts }) => ({
      from,
      to,
      positives: counts.heldOutTrue,
      negatives: counts.heldOutFalse,
      accuracy,
    })),
    curve: HUNDREDTHS.map((threshold, step) => {
      const [right, wrong] = [sum(trues.slice(step)), sum(falses.slice(step))];
      return {
        threshold,
        precision: shareOf(right, right + wrong),
        recall: shareOf(right, positives),
        f1: positives > 0 ? (2 * right) / (right + wrong + positives) : null,
      };
    }),
  };
}

/**
 * How well a relation's probabilities agree with each set of labels that there is, by plain counts.
 * `saved` is SQL for the facts that people have judged: the relation's columns, and `dd_verdict`, null if unsure.
 */
export function measureAccuracy(
  db: Connection,
  app: App,
  relation: Relation,
  saved?: string,
): Promise<Accuracy> {
  return inSnapshot(db, async () => {
    await marginalsOf(db, relation);
    const scored = `(${await modelProbabilities(db, relation)}) AS scored`;
    // Where one category is labelled true, the others are false.
    const truth =
      relation.variable!.categories.length > 0
        ? 'coalesce(dd_label, NOT nullif(bool_or(dd_label) OVER (PARTITION BY dd_id), false))'
        : 'dd_label';
    // Unless evidence was sampled, a training label's probability is just that label, so it
    // measures nothing.
    const training = inferTaskOf(app)!.settings.sampleEvidence ? `'training'` : 'NULL';
    type Count = { name: Truth['name'] | null; step: number; truth: boolean | null; count: number };
    const counts = await select<Count>(
      db,
      `SELECT name, step, truth, count(*)::float8 FROM (
         SELECT CASE WHEN dd_id IN (TABLE ${OBSERVATION_TABLE}) THEN NULL
                     WHEN dd_id IN (TABLE ${HOLDOUT_TABLE}) THEN 'held-out' ELSE ${training} END AS name,
                ${STEP} AS step, ${truth} AS truth
         FROM ${scored}) AS facts
       GROUP BY 1, 2, 3`,
    );
    const judged = saved
      ? await select<Count>(
          db,
          `SELECT 'saved' AS name, ${STEP} AS step, dd_verdict AS truth, count(*)::float8
           FROM (${saved}) AS saved JOIN ${scored} USING (${columnList(relation.columns)})
           GROUP BY 2, 3`,
        )
      : [];
    const bySteps = (rows: readonly Count[]): number[] =>
      HUNDREDTHS.map((_, at) =>
        sum(rows.filter(({ step }) => step === at).map(({ count }) => count)),
      );
    const truths = (['saved', 'held-out', 'training'] as const).map((name) => {
      const [trues, falses] = [true, false].map((truth) =>
        bySteps([...counts, ...judged].filter((row) => row.name === name && row.truth === truth)),
      );
      return judge(name, trues, falses);
    });
    return {
      facts: bySteps(counts),
      truths: truths.filter(({ positives, negatives }) => positives + negatives > 0),
    };
  });
}
