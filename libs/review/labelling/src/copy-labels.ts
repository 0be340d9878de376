import { isCausedBySql, select, type Connection } from '#base/database';
import { counted, UserError } from '#base/diagnostics';
import { quoteText } from '#base/sql';
import { LABEL_FIELDS, type LabelsTask } from '#language/plan';
import { commitWhole, replaceRows, type Written } from '#store/incremental';
import { columnsOfKey, keyCasts, keyHasColumns } from './keys.js';
import { fieldColumn, TRUTH } from './label.js';
import { prepareLabels } from './prepare-labels.js';

const VALUES = { label: TRUTH, tags: 'tags', note: `nullif(note, '')`, marks: 'marks' };

/**
 * Fills a `@labels` relation from the saved labels. Only rows that differ are written, so that
 * later tasks stay incremental.
 */
export async function copyLabels(
  db: Connection,
  task: LabelsTask,
  warn: (line: string) => void,
): Promise<Written> {
  const { table, subject, keys = [] } = task;
  const columns = table.columns.map((column) => ({
    ...column,
    field: LABEL_FIELDS.find((each) =>
      [fieldColumn(each, keys), `dd_${each}`].includes(column.name),
    ),
  }));
  const values = columns.map(({ field, ...column }) =>
    field ? `(${VALUES[field]})::${column.type}` : columnsOfKey([column]),
  );
  const key = columns.filter(({ field }) => !field);
  const fits = keyHasColumns(key);
  // An unsure verdict would be a null label, which a rule's `if … else` would treat as false. So it
  // is left out.
  const decided = columns.some(({ field }) => field === 'label') ? `verdict <> 'unsure'` : 'true';
  const labels = `dd_labelling.labels WHERE subject = ${quoteText(subject)} AND ${decided}`;

  await prepareLabels(db);
  const misfits = await select<{ names: string; count: number }>(
    db,
    `SELECT array_to_string(ARRAY(SELECT jsonb_object_keys(key)), ', ') AS names, count(*)::int
     FROM ${labels} AND NOT ${fits} GROUP BY 1`,
  );
  for (const { names, count } of misfits) {
    warn(`warning: ${table.name} leaves out ${counted(count, 'label')} with the key (${names})`);
  }
  const casts = await keyCasts(db, subject, key);
  const refused = await select<{ key: string }>(
    db,
    `SELECT key::text FROM ${labels} AND ${fits} AND NOT ${casts}`,
  );
  if (refused.length > 0) {
    const count = counted(refused.length, 'label');
    warn(
      `warning: ${table.name} leaves out ${count} whose key does not fit its columns' types, such as ${refused[0].key}`,
    );
  }
  const fill = (target: string): Promise<unknown> =>
    db
      .query(
        `INSERT INTO ${target} SELECT ${values.join(', ')} FROM ${labels} AND ${fits} AND ${casts}`,
      )
      .catch((cause: unknown) => {
        if (!isCausedBySql(cause)) throw cause;
        throw new UserError(`the labels of ${subject} do not fit ${table.name}: ${cause.message}`, {
          hint: "declare the fact's columns in their own types, `label boolean`, `tags text[]` and `note text`",
          cause,
        });
      });
  return commitWhole(db, task, () => replaceRows(db, table, task.name, fill));
}
