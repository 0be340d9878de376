import { select, type Connection } from '#base/database';
import type { Relation } from '#language/ddlog';
import { rangeOf, type Evidence, type RandomSample, type ScoredFact } from '#review/evaluation';
import { isCategorical, type App } from '#review/search';
import type { Verdict } from './label.js';
import type { Design } from './sample.js';
import { cellsAt, scoredFacts } from './scored-facts.js';

interface FactRow {
  readonly hash: string;
  readonly variable: string;
  readonly probability: number;
  readonly best: boolean;
  readonly seen: boolean;
  readonly verdict: Verdict | null;
  /** Whether another category of its variable was judged correct, which makes this one false. */
  readonly outruled: boolean;
}

interface SampleRow {
  readonly id: number;
  readonly design: Design;
  readonly items: readonly (readonly [hash: string, probability: number | null])[];
}

type Fact = ScoredFact & FactRow;

function labelOf({ verdict, outruled, seen }: FactRow): ScoredFact['label'] {
  if (verdict === 'unsure') return verdict;
  if (!verdict && !outruled) return null;
  return seen ? 'seen' : verdict === 'correct';
}

const readSamples = (db: Connection, { name }: Relation): Promise<SampleRow[]> =>
  select(
    db,
    `SELECT id, design, json_agg(json_build_array(hash, probability) ORDER BY position) AS items
     FROM dd_labelling.samples JOIN dd_labelling.items ON sample = id
     WHERE subject = $1 AND design ->> 'strategy' IN ('stratified', 'random', 'above')
     GROUP BY id ORDER BY id`,
    [name],
  );

/** The facts that have a label, even an implied one, or are items of these samples. */
function readFacts(
  db: Connection,
  relation: Relation,
  scored: string,
  samples: readonly SampleRow[],
): Promise<FactRow[]> {
  const outruled = isCategorical(relation)
    ? `coalesce(bool_or(verdict = 'correct') OVER (PARTITION BY dd_id), false)`
    : 'false';
  return select(
    db,
    `SELECT * FROM (
       SELECT hash, dd_id::text AS variable, probability, best, seen, verdict, ${outruled} AS outruled
       FROM (${scored}) AS facts
       LEFT JOIN (SELECT hash, verdict FROM dd_labelling.labels WHERE subject = $1) AS labels USING (hash)
     ) AS facts
     LEFT JOIN (SELECT DISTINCT hash, true AS drawn FROM dd_labelling.items WHERE sample = ANY($2)) AS items USING (hash)
     WHERE verdict IS NOT NULL OR outruled OR drawn`,
    [relation.name, samples.map(({ id }) => id)],
  );
}

function sampleOf({ id, design, items }: SampleRow, facts: Map<string, Fact>): RandomSample {
  const { strategy, threshold, population } = design;
  const strata = design.strata ?? [{ from: 0, population, drawn: items.length }];
  return {
    id,
    ...(strategy === 'above' && { above: threshold ?? 0 }),
    strata,
    items: items.map(([hash, probability], position) => ({
      position,
      stratum: rangeOf(strata, probability ?? 0),
      fact: facts.get(hash),
    })),
  };
}

/**
 * A random file of a categorical relation may give the true category of each of its variables. It
 * is then a sample of variables, and has to include their false categories too.
 */
function withAllCategories(row: SampleRow, facts: Map<string, Fact>): SampleRow {
  if (row.design.strategy !== 'random') return row;
  const own = row.items.flatMap(([hash]) => facts.get(hash) ?? []);
  const variablesWith = (wanted: Verdict): string[] =>
    own.filter(({ verdict }) => verdict === wanted).map(({ variable }) => variable);
  const answered = new Set(variablesWith('correct'));
  if (answered.size === 0 || !variablesWith('incorrect').every((each) => answered.has(each)))
    return row;
  const all = [...facts.values()].filter(({ variable }) => answered.has(variable));
  // The same share of the items must name no fact as before, since that tells how many facts remain.
  const gone = Math.round((all.length * (row.items.length - own.length)) / own.length);
  const hashes = [...all.map(({ hash }) => hash), ...Array<string>(gone).fill('')];
  return { ...row, items: hashes.map((hash) => [hash, null]) };
}

/** A relation's present probabilities, its labels and its random samples. Call it in a snapshot. */
export async function readEvidence(
  db: Connection,
  app: App,
  relation: Relation,
  threshold: number,
): Promise<Evidence & { strays: number }> {
  const scored = await scoredFacts(db, app, relation);
  const samples = await readSamples(db, relation);
  const { starts, cell } = cellsAt([
    threshold,
    ...samples.map(({ design }) => design.threshold ?? 0),
  ]);
  const counts = await select<{ cell: number; facts: number; expected: number; best: number }>(
    db,
    `SELECT ${cell} AS cell, count(*)::float8 AS facts, sum(probability) AS expected,
            count(*) FILTER (WHERE best)::float8 AS best
     FROM (${scored}) AS facts GROUP BY 1`,
  );
  const rows = await readFacts(db, relation, scored, samples);
  const facts = new Map(
    rows.map((row) => [
      row.hash,
      { ...row, label: labelOf(row), isBest: row.best, isImplied: row.outruled && !row.verdict },
    ]),
  );
  const [{ labels }] = await select<{ labels: number }>(
    db,
    'SELECT count(verdict)::float8 AS labels FROM dd_labelling.labels WHERE subject = $1',
    [relation.name],
  );
  return {
    cells: starts.map((from, at) => {
      const { facts = 0, expected = 0 } = counts.find(({ cell }) => cell === at) ?? {};
      return { from, facts, expected };
    }),
    facts: [...facts.values()],
    samples: samples.map((row) =>
      sampleOf(isCategorical(relation) ? withAllCategories(row, facts) : row, facts),
    ),
    variables: counts.reduce((sum, { best }) => sum + best, 0),
    strays: labels - rows.filter(({ verdict }) => verdict).length,
  };
}
