import { columnList, forRule, tableColumns, type Connection } from '#base/database';
import type { Select } from '#language/ddlog';
import type { InputChanges } from './input-changes.js';
import { quoted } from './owned-tables.js';
import { patchRows, replaceRows, type Target, type Written } from './replace-rows.js';
import { attempt, ruleDelta } from './rule-delta.js';

/**
 * Brings a table up to date with the rows of its rules, and the outputs of the tasks that it
 * `uses`, duplicates included. Given the inputs' changes, it first tries to patch the table from
 * those alone.
 */
export async function deriveRows(
  db: Connection,
  target: Target,
  { name, rules, uses }: { name: string; rules: readonly Select[]; uses: readonly string[] },
  changes: InputChanges | undefined,
): Promise<Written> {
  const patched =
    changes &&
    (await attempt(db, async () => {
      const outputs = uses.flatMap((task) => changes.outputs.get(task) ?? []);
      const delta = await ruleDelta(
        db,
        (await tableColumns(db, quoted(target.name)))!,
        rules,
        changes.tables,
        outputs,
      );
      return delta && patchRows(db, target.name, name, delta);
    }));
  if (patched) return patched;
  return replaceRows(db, target, name, async (table) => {
    // The planner takes conditions to be independent. Where they are not, it may expect one row
    // instead of millions, and choose a nested loop that takes hours.
    await db.query('SET LOCAL enable_nestloop = off');
    for (const { sql, range } of rules) {
      await forRule(range, () => db.query(`INSERT INTO ${table} (\n${sql}\n)`));
    }
    await db.query('SET LOCAL enable_nestloop TO DEFAULT');
    for (const output of uses.map((task) => quoted({ outputOf: task }))) {
      // A UDF may leave out a variable relation's label.
      const given = target.columns.slice(0, (await tableColumns(db, output))?.length);
      await db.query(`INSERT INTO ${table} (${columnList(given)}) TABLE ${output}`);
    }
  });
}
