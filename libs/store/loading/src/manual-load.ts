// `deepdive load` and `reload`. Every row of a table has an owner: a task, whose next run replaces
// it, or the user, whose rows runs keep. This file decides who owns the rows that a command loads.
import { join, resolve } from 'node:path';
import { tableColumns, transaction, type Connection } from '#base/database';
import { quoteName, type Column } from '#base/sql';
import { describeSource } from '#files/formats';
import { runScript, type ProcessContext } from '#functions/udf';
import { relationTask, type Input, type Table } from '#language/plan';
import {
  adoptIfEmpty,
  createTable,
  editAs,
  editAsEnvironment,
  emptyTable,
  enclosingTasks,
  forgetTasks,
  insideTaskEnvironment,
  pin,
  tableStatus,
} from '#store/incremental';
import { findInputs } from '#store/project';
import { loadSource, type LoadContext } from './load-source.js';
import type { Source } from './source.js';

export interface ManualLoad {
  /** The app's folder, if the command runs in one. */
  readonly folder: string | undefined;
  readonly relation: string;
  /** Whether to empty the table first, and pin the relation so that runs leave its rows alone. */
  readonly replace: boolean;
  /** Called only if the table must be made or emptied, so any existing table can be added to. */
  readonly declaredTable: () => Table;
  /** Chooses which of the table's columns the sources fill. */
  readonly pickColumns: (columns: Column[]) => Column[];
}

/** What to load when the user names no source. Its path is absolute. */
export function defaultInput({ folder, relation }: ManualLoad): Omit<Input, 'files'> | undefined {
  if (!folder) return undefined;
  // `input/init_R.sh` may itself say `deepdive load R`, which must not start the script again.
  const insideScript = enclosingTasks().includes(relationTask(relation));
  const input = findInputs(folder, relation).find(({ kind }) => kind === 'rows' || !insideScript);
  return input && { ...input, path: join(folder, input.path) };
}

async function prepareTable(db: Connection, load: ManualLoad): Promise<void> {
  if (load.replace) {
    await emptyTable(db, load.declaredTable());
    // What a task's script loads is that task's output. A pin would keep the task from rerunning.
    if (enclosingTasks().length === 0) await pin(db, relationTask(load.relation));
  }
  if (!(await tableStatus(db, load.relation))) await createTable(db, load.declaredTable());
}

/** Runs `input/init_R.sh` as a run would, so R's task owns what it loads. Yields what it prints. */
export async function* runInitScript(
  db: Connection,
  load: ManualLoad,
  { name, path }: Source,
  context: ProcessContext,
): AsyncGenerator<Buffer> {
  // The script has its own connections, so the table must be committed before it starts.
  await transaction(db, () => prepareTable(db, load));
  const task = relationTask(load.relation);
  const env = { ...context.env, ...insideTaskEnvironment(task), ...editAsEnvironment(task) };
  yield* runScript({ name, file: path }, { ...context, env });
}

/**
 * Adds the sources' rows, all or none, and returns each one's count as `loadSource` does. The rows
 * of the relation's own input file belong to its task, so that the next run replaces them and does
 * not add them twice. Other rows belong to the task that started this command, or else to the user.
 */
export function loadSources(
  db: Connection,
  load: ManualLoad,
  sources: readonly Source[],
  context: LoadContext,
): Promise<(number | undefined)[]> {
  const { folder, relation } = load;
  const [table, task] = [quoteName(relation), relationTask(relation)];
  const [ownInput] = folder
    ? findInputs(folder, relation).map(({ path }) => join(folder, path))
    : [];
  return transaction(db, async () => {
    await prepareTable(db, load);
    const columns = load.pickColumns((await tableColumns(db, table))!);
    const counts = [];
    for (const source of sources) {
      const isOwnInput = resolve(source.path) === ownInput;
      await editAs(db, isOwnInput ? task : undefined);
      if (isOwnInput) await forgetTasks(db, [task]);
      // Adopting locks the table. A script may write to the table itself, and would wait for ever.
      if (!describeSource(source.path).script) await adoptIfEmpty(db, table);
      counts.push(await loadSource(db, table, columns, source, context));
    }
    return counts;
  });
}
