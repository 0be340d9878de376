import { select, tableColumns, withConnection, type Connection } from '#base/database';
import { counted, describeError } from '#base/diagnostics';
import { note } from '#base/terminal';
import { enclosingTasks } from '#store/incremental';
import {
  hasLabelsCopy,
  isEmbeddedDatabaseOf,
  readLabelsCopy,
  settleIdentity,
} from '#store/project';

interface Place {
  readonly folder: string | undefined;
  readonly databaseUrl: string;
  readonly db: Connection;
}

const hasLabels = async (db: Connection): Promise<boolean> =>
  (await tableColumns(db, 'dd_labelling.labels')) !== undefined;

/**
 * Makes the labels in an app's embedded database follow its folder, by way of a copy there. A
 * failure is only a warning, since the folder may be read-only.
 */
export async function carryLabels({ folder, databaseUrl, db }: Place): Promise<void> {
  if (!folder || enclosingTasks().length > 0) return;
  try {
    if (!isEmbeddedDatabaseOf(folder, databaseUrl)) return;
    // An app that has never had a label does not pay for loading this.
    if (hasLabelsCopy(folder) || (await hasLabels(db))) {
      const { syncLabelsCopy } = await import('#review/labelling');
      for (const line of await syncLabelsCopy(db, folder)) note(line);
    }
    if (!settleIdentity(folder)) return;
    note(
      `warning: this app's earlier database did not come with its folder, and nor did any labels in it\n` +
        '  hint: run `deepdive labels export` where the app was, and `deepdive labels import` here',
    );
  } catch (error) {
    note(`warning: cannot keep the labels with the app's folder: ${describeError(error)}`);
  }
}

/** `carryLabels`, for a command that has no connection of its own. */
export async function carryLabelsAt(folder: string, databaseUrl: string): Promise<void> {
  if (!isEmbeddedDatabaseOf(folder, databaseUrl)) return;
  await withConnection(databaseUrl, (db) => carryLabels({ folder, databaseUrl, db }));
}

/** An app that is given a server of its own does not send its labels there unasked. */
export async function warnOfEmbeddedLabels({ folder, databaseUrl, db }: Place): Promise<void> {
  if (!folder || enclosingTasks().length > 0 || !hasLabelsCopy(folder)) return;
  if (isEmbeddedDatabaseOf(folder, databaseUrl)) return;
  const sql = 'SELECT DISTINCT subject FROM dd_labelling.labels';
  const here = (await hasLabels(db)) ? await select<{ subject: string }>(db, sql) : [];
  let left: string[];
  try {
    left = readLabelsCopy(folder)!.tables.labels.map(({ subject }) => subject as string);
  } catch (error) {
    return note(`warning: ${describeError(error)}`);
  }
  const { quoteWord } = await import('#functions/udf');
  for (const subject of new Set(left)) {
    if (here.some((each) => each.subject === subject)) continue;
    const [word, { length }] = [quoteWord(subject), left.filter((each) => each === subject)];
    note(
      `warning: this database lacks the ${counted(length, 'label')} of ${subject} in the app's embedded one\n` +
        `  hint: DEEPDIVE_CONTROLLER= DEEPDIVE_DB_URL=embedded deepdive labels export ${word} local-labels.json && deepdive labels import ${word} local-labels.json`,
    );
  }
}
