import type { Connection } from '#base/database';
import { quoteText } from '#base/sql';
import type { Relation } from '#language/ddlog';
import { HUNDREDTHS } from '#review/evaluation';
import { isCategorical, keyOfRow, type App } from '#review/search';
import { modelProbabilities } from '#store/grounding';
import { seenVariables } from './seen-labels.js';

/**
 * SQL for a relation's facts as they are scored: `hash` as a label has it, the variable's `dd_id` and
 * its key as `variable`, `probability`, whether its label is `seen`, and whether it is its variable's `best` category.
 */
export async function scoredFacts(db: Connection, app: App, relation: Relation): Promise<string> {
  const key = keyOfRow(relation.columns, 'r');
  const categories = relation.variable!.categories.map(quoteText);
  const best = isCategorical(relation)
    ? `row_number() OVER (PARTITION BY r.dd_id ORDER BY dd_unseen DESC, ${key}::text COLLATE "C") = 1`
    : 'false';
  return `
    SELECT md5(${key}::jsonb::text)::uuid AS hash, r.dd_id,
           ${key}::jsonb - ARRAY[${categories.join(', ')}]::text[] AS variable,
           dd_unseen AS probability, ${best} AS best,
           r.dd_id IN (${await seenVariables(db, app, relation)}) AS seen
    FROM (${await modelProbabilities(db, relation)}) AS r`;
}

/** Where cells start: at each hundredth and at these thresholds. `cell` is SQL for a fact's index. */
export function cellsAt(thresholds: readonly number[]): { starts: number[]; cell: string } {
  const starts = [...new Set([...HUNDREDTHS, ...thresholds])].sort((a, b) => a - b);
  return { starts, cell: `width_bucket(probability, '{${starts.join()}}'::float8[]) - 1` };
}
