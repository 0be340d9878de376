import { select, tableColumns, type Connection } from '#base/database';
import { counted, listed } from '#base/diagnostics';
import { quoteName } from '#base/sql';
import { inferenceTable } from '#language/ddlog';
import type { LabelCheck } from '#review/labelling';
import type { PlannedApp } from '#store/project';

async function hasLabels(db: Connection): Promise<boolean> {
  if (!(await tableColumns(db, 'dd_labelling.labels'))) return false;
  return (await select(db, 'SELECT FROM dd_labelling.labels LIMIT 1')).length > 0;
}

function describeChecking(relations: readonly string[], judged: LabelCheck['judged']): string {
  const checked = relations.filter((name) => judged.get(name));
  const unchecked = relations.filter((name) => !judged.get(name));
  if (checked.length === 0) {
    return (
      "The probabilities have not been checked against any person's labels: " +
      `start with \`deepdive ui labelling\` or \`deepdive labels draw ${unchecked[0]}\`.`
    );
  }
  const counts = checked.map((name) => `${counted(judged.get(name)!, 'label')} of ${name}`);
  const others = unchecked.length > 0 ? `, but none of ${listed(unchecked)}` : '';
  return (
    `The probabilities can be checked against people's labels (${counts.join(', ')}${others}): ` +
    `\`deepdive evaluate ${checked[0]}\` gives the figures.`
  );
}

/**
 * What a run and `status` say of labels: one line on whether any bear on the probabilities, and
 * warnings of those that are passed over. `isCurrent` is whether inference is up to date.
 */
export async function labelNotes(
  db: Connection,
  app: PlannedApp,
  isCurrent: boolean,
): Promise<string[]> {
  const inferred = [];
  for (const { name, variable } of app.program.relations)
    if (variable && (await tableColumns(db, quoteName(inferenceTable(name))))) inferred.push(name);
  // An app with no labels does not pay for loading this.
  const { judged, warnings } = (await hasLabels(db))
    ? await (await import('#review/labelling')).checkLabels(db, app, isCurrent)
    : { judged: new Map<string, number>(), warnings: [] };
  return [...(inferred.length > 0 ? [describeChecking(inferred, judged)] : []), ...warnings];
}
