import { select, type Connection } from '#base/database';
import { UserError } from '#base/diagnostics';
import { quoteName, quoteText } from '#base/sql';
import type { Program, Relation } from '#language/ddlog';
import { inSnapshot, keyOfRow, marginalsOf } from '#review/search';
import { modelProbabilities } from '#store/grounding';
import { itemsOfFacts, type DrawnFact } from './fact-items.js';
import { labelledFacts } from './labels.js';
import type { NewItem } from './sample.js';
import { allocate, strataFor, type Stratum } from './strata.js';

export interface FactDraw {
  readonly strategy: 'stratified' | 'above' | 'random' | 'uncertain';
  readonly threshold: number;
  readonly size: number;
  /** The same seed draws the same facts from the same probabilities. */
  readonly seed?: number;
}

export interface Drawn {
  readonly population: number;
  readonly strata?: Stratum[];
  readonly items: readonly NewItem[];
}

async function scopeOf(
  db: Connection,
  relation: Relation,
  { strategy, threshold }: FactDraw,
): Promise<string> {
  // A sample that estimates precision must include facts that are already judged, or it would be
  // biased. The 'uncertain' strategy estimates nothing, so it skips them.
  if (strategy === 'above') return `dd_unseen >= ${threshold}`;
  if (strategy !== 'uncertain') return 'true';
  const same = relation.columns.map(
    ({ name }) => `judged.${quoteName(name)} = r.${quoteName(name)}`,
  );
  return `NOT EXISTS (SELECT FROM (${await labelledFacts(db, relation)}) AS judged WHERE ${same.join(' AND ')})`;
}

/** SQL for the order in which a stratum's facts are taken. */
function orderOf({ name, columns }: Relation, { strategy, seed }: FactDraw): string {
  // The relation's name is in the hash so that it is unlike any that users' own SQL orders by.
  const chance =
    seed === undefined
      ? 'random()'
      : `md5(${quoteText(`${name} ${seed} `)} || ${keyOfRow(columns, 'r')}::text)::uuid`;
  return strategy === 'uncertain' ? `abs(dd_unseen - 0.5), ${chance}` : chance;
}

/**
 * Draws facts in random order, so that a half-judged sample is still a random one. The 'uncertain'
 * strategy instead takes those nearest to 0.5 first. Every strategy but 'stratified' has a single
 * stratum. All go by `dd_unseen`, because a fact's own label must not decide whether it is drawn.
 */
export async function drawFacts(
  db: Connection,
  program: Program,
  relation: Relation,
  draw: FactDraw,
): Promise<Drawn> {
  await marginalsOf(db, relation);
  const stratified = draw.strategy === 'stratified';
  const edges = stratified ? strataFor(draw.size, draw.threshold) : [0];
  const stratumOf = `width_bucket(dd_unseen, '{${edges.join()}}'::float8[])`;
  const facts = `(${await modelProbabilities(db, relation)}) AS r WHERE ${await scopeOf(db, relation, draw)}`;
  const { strata, drawn } = await inSnapshot(db, async () => {
    const counts = await select<{ bucket: number; population: number; mean: number }>(
      db,
      `SELECT ${stratumOf} AS bucket, count(*)::float8 AS population,
              avg(dd_unseen::numeric)::float8 AS mean
       FROM ${facts} GROUP BY 1 ORDER BY 1`,
    );
    const order = allocate(counts, draw.size);
    const strata: Stratum[] = [];
    const queues: Iterator<DrawnFact, DrawnFact>[] = [];
    for (const [at, { bucket, population }] of counts.entries()) {
      const size = order.filter((stratum) => stratum === at).length;
      const rows = await select<DrawnFact>(
        db,
        `SELECT ${keyOfRow(relation.columns, 'r')} AS key, dd_unseen AS probability
         FROM ${facts} AND ${stratumOf} = ${bucket} ORDER BY ${orderOf(relation, draw)} LIMIT ${size}`,
      );
      strata.push({ from: edges[bucket - 1], population, drawn: size });
      queues.push(rows.values() as Iterator<DrawnFact, DrawnFact>);
    }
    return { strata, drawn: order.map((stratum) => queues[stratum].next().value) };
  });
  if (drawn.length === 0) {
    const which = {
      above: `with a probability of ${draw.threshold} or more`,
      random: 'at all',
      stratified: 'at all',
      uncertain: 'left to judge',
    };
    throw new UserError(`${relation.name} has no fact ${which[draw.strategy]}`);
  }
  return {
    population: strata.reduce((sum, { population }) => sum + population, 0),
    ...(stratified && { strata }),
    items: await itemsOfFacts(db, program, relation, drawn),
  };
}
