import { basename } from 'node:path';
import { select, tableColumns, type Connection } from '#base/database';
import { quoteName } from '#base/sql';
import { inferenceTable, type Program, type Relation } from '#language/ddlog';
import { keyOfRow } from '#review/search';
import { modelProbabilities } from '#store/grounding';
import { itemOfFact, itemsOfFacts, type DrawnFact } from './fact-items.js';
import type { Key } from './label.js';
import type { Design } from './sample.js';
import { insertSample } from './samples.js';

/** The sample that a file's labels count in. */
export interface FileSample {
  readonly id: number;
  readonly strategy: Design['strategy'];
  readonly isNew: boolean;
}

/** Only so many items get their text, so that a large file is quick to import. */
const MOST_SHOWN = 1000;

/**
 * An earlier sample that has all these keys. The file is then that sample again, or was written
 * from it. One that took every fact it could has any file's keys, and so tells nothing.
 */
async function sampleWith(
  db: Connection,
  { name }: Relation,
  keys: readonly Key[],
): Promise<FileSample | undefined> {
  const [found] = await select<FileSample>(
    db,
    `SELECT id, design ->> 'strategy' AS strategy, false AS "isNew" FROM dd_labelling.samples
     WHERE subject = $1 AND design ->> 'strategy' <> 'file'
       AND (design ->> 'strategy' = 'random'
            OR (design ->> 'population')::float8 > (SELECT count(*) FROM dd_labelling.items WHERE sample = id))
       AND NOT EXISTS (SELECT md5(key::text)::uuid FROM jsonb_array_elements($2) AS given (key)
                       EXCEPT SELECT hash FROM dd_labelling.items WHERE sample = id)
     ORDER BY id LIMIT 1`,
    [name, JSON.stringify(keys)],
  );
  return found;
}

/** The keys with their present probabilities, and the number of facts that they were drawn from. */
async function lookUp(
  db: Connection,
  relation: Relation,
  keys: readonly Key[],
): Promise<{ facts: DrawnFact[]; population: number }> {
  const table = quoteName(inferenceTable(relation.name));
  const present = (await tableColumns(db, table))?.map(({ name }) => name) ?? [];
  if (!relation.columns.every(({ name }) => present.includes(name)))
    return { facts: keys.map((key) => ({ key, probability: null })), population: 0 };
  const rows = await select<{ probability: number | null; count: number }>(
    db,
    `SELECT facts.probability, (SELECT count(*)::float8 FROM ${table})
     FROM jsonb_array_elements($1) WITH ORDINALITY AS given (key, position)
     LEFT JOIN (SELECT ${keyOfRow(relation.columns, 'r')}::jsonb AS key, dd_unseen AS probability
                FROM (${await modelProbabilities(db, relation)}) AS r) AS facts USING (key)
     ORDER BY position`,
    [JSON.stringify(keys)],
  );
  // Keys that name no fact show that the file was drawn from more candidates than the last run had.
  const matched = rows.filter(({ probability }) => probability !== null).length;
  return {
    facts: keys.map((key, at) => ({ key, probability: rows[at].probability })),
    population: matched && Math.round((rows[0].count * keys.length) / matched),
  };
}

/** Records that a file's distinct keys are a uniform sample of the candidates. Call it in a transaction. */
export async function recordRandomFile(
  db: Connection,
  { program, relation }: { program: Program; relation: Relation },
  path: string,
  keys: readonly Key[],
): Promise<FileSample> {
  const earlier = await sampleWith(db, relation, keys);
  if (earlier) return earlier;
  const { facts, population } = await lookUp(db, relation, keys);
  const shown = population > 0 ? MOST_SHOWN : 0;
  const items = [
    ...(await itemsOfFacts(db, program, relation, facts.slice(0, shown))),
    ...facts.slice(shown).map((fact) => itemOfFact(relation, fact)),
  ];
  const design: Design = {
    mode: 'precision',
    strategy: 'random',
    relation: relation.name,
    threshold: 0.5,
    population,
    markKinds: [],
  };
  const name = `${relation.name}, from ${basename(path)}`;
  const id = await insertSample(db, { name, subject: relation.name, design }, items);
  return { id, strategy: 'random', isNew: true };
}
