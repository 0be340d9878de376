import { columnList, type Connection } from '#base/database';
import { quoteName, quoteText } from '#base/sql';
import { groundedTable } from '#language/ddlog';
import type { VariableRelation } from '#language/plan';
import { savedVerdicts, scratchTable } from '#store/incremental';

/** SQL for the `fact` of a row with these columns, in the table aliased `alias`. */
export const factOf = (columns: readonly { readonly name: string }[], alias: string): string =>
  `json_build_array(${columnList(columns, alias)})::text`;

/**
 * Keys are compared as text, as they are saved. A cast to the columns' types could fail on a label
 * from before a type was changed.
 */
function verdictsOn({ name, columns }: VariableRelation, saved: string): string {
  const table = quoteName(groundedTable(name));
  const names = columns.map((column) => quoteText(column.name));
  const values = columns.map((column) => `r.${quoteName(column.name)}::text`);
  return `(
    WITH judged AS (
      SELECT r.dd_id, r.dd_value, bool_and(saved.verdict) AS verdict, bool_or(saved.drawn) AS drawn
      FROM (${saved}) AS saved JOIN ${table} AS r
        ON ARRAY[${values.join(', ')}] COLLATE "C" = ARRAY[${names.map((each) => `saved.key ->> ${each}`).join(', ')}]
      WHERE saved.subject = ${quoteText(name)} AND saved.key ?& ARRAY[${names.join(', ')}]
      GROUP BY r.dd_id, r.dd_value
    )
    SELECT ${quoteText(name)}::text AS relation, r.dd_id, r.dd_value, ${factOf(columns, 'r')} AS fact, judged.verdict,
           coalesce(judged.verdict, NOT bool_or(judged.verdict) OVER whole) AS possible,
           bool_or(judged.drawn) OVER whole AS drawn
    FROM ${table} AS r LEFT JOIN judged ON judged.dd_id = r.dd_id AND judged.dd_value = r.dd_value
    WHERE r.dd_id IN (SELECT dd_id FROM judged)
    WINDOW whole AS (PARTITION BY r.dd_id))`;
}

/**
 * Makes a temporary table of the variables of these relations that people have judged, unless
 * there are none. It has a row for each Boolean, and for every category of a categorical variable:
 * - `relation`, `dd_id`, `dd_value`, and `fact`, its values as a JSON array;
 * - `verdict`, which is null for a category that was not judged itself;
 * - `possible`, which is false if it was rejected, or another category was accepted;
 * - `drawn`, as `savedVerdicts` has it.
 */
export async function listVerdicts(
  db: Connection,
  relations: readonly VariableRelation[],
): Promise<string | undefined> {
  const saved = relations.length > 0 && (await savedVerdicts(db));
  if (!saved) return undefined;
  const query = relations.map((relation) => verdictsOn(relation, saved)).join(' UNION ALL ');
  const { table, rows } = await scratchTable(db, 'verdicts', query);
  return rows > 0 ? table : undefined;
}
