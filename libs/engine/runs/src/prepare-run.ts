import type { Connection } from '#base/database';
import { counted } from '#base/diagnostics';
import type { RunRequest } from '#engine/catalog';
import { isInitTarget } from '#language/plan';
import { enclosingTasks, refreshInputs, setAside } from '#store/incremental';
import { tasksNamed, type PlannedApp } from '#store/project';
import { chooseTasks } from './choose-tasks.js';
import { markTodo, type Note } from './marks.js';

/** Empties the app's database of what we put there, in a way that can be undone. */
export async function startAfresh(db: Connection, note: Note): Promise<void> {
  // Old init scripts begin with `deepdive db init`, which must not remove the tables of the run
  // that started them.
  if (enclosingTasks().length > 0) return;
  const aside = await setAside(db);
  if (!aside) return;
  note(
    `set ${counted(aside.tables.length, 'table')} aside; \`deepdive db restore\` brings them back`,
  );
}

/** Makes stale the tasks that a request's `redo` or `refresh` asks to run again. */
export async function prepareRun(
  db: Connection,
  app: PlannedApp,
  { targets, redo, refresh }: RunRequest,
  note: Note,
): Promise<void> {
  // A mistyped target is refused before anything is set aside.
  tasksNamed(app, targets);
  if (redo && targets.some(isInitTarget)) await startAfresh(db, note);
  if (redo) await markTodo({ app, db }, targets, note);
  if (refresh) await refreshInputs(db, (await chooseTasks(db, app, targets)).tasks);
}
