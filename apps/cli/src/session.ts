import { withConnection, type Connection } from '#database';
import { enclosingTasks, prepareState, readPins, takeTurn } from '#incremental';
import { finalTasks, tasksFor, type Task } from '#plan';
import {
  databaseUrl,
  findAppFolder,
  planApp,
  requireAppFolder,
  tasksNamed,
  type PlannedApp,
} from '#project';
import { note } from './output/note.js';

export interface DatabaseSession {
  /** Commands that only need a database also work outside an app, given DEEPDIVE_DB_URL. */
  readonly folder: string | undefined;
  readonly databaseUrl: string;
  readonly db: Connection;
}

export interface Session extends DatabaseSession {
  readonly app: PlannedApp;
}

/** A command that `changes` what a run works on waits until no run is under way. */
export type Access = 'reads' | 'changes';

export async function withDatabase<T>(
  access: Access,
  work: (session: DatabaseSession, waited: boolean) => Promise<T>,
): Promise<T> {
  const folder = findAppFolder();
  const url = await databaseUrl(folder);
  return withConnection(url, async (db) => {
    await prepareState(db);
    let waited = false;
    if (access === 'changes') {
      await takeTurn(db, () => {
        waited = true;
        note('waiting for another run of this app to end…');
      });
    }
    return work({ folder, databaseUrl: url, db }, waited);
  });
}

export async function withApp<T>(
  access: Access,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  // A mistake in the app is reported without waiting for a database.
  const app = await planApp(requireAppFolder());
  if (enclosingTasks().length === 0) app.warnings.forEach(note);
  return withDatabase(access, async (session, waited) =>
    work({ ...session, app: waited ? await planApp(app.folder) : app }),
  );
}

/** The tasks that targets, or the whole app, come to; and the pinned ones that they stop at. */
export async function chooseTasks(
  db: Connection,
  app: PlannedApp,
  targets: readonly string[],
): Promise<{ tasks: Task[]; pins: string[] }> {
  const named = targets.length > 0 || !app.defaultPipeline ? targets : [app.defaultPipeline];
  const goals = finalTasks(named.length > 0 ? tasksNamed(app, named) : app.tasks);
  const pins = await readPins(db);
  const tasks = tasksFor(app.tasks, goals, new Set([...pins, ...enclosingTasks()]));
  const reached = new Set([
    ...goals.map(({ name }) => name),
    ...tasks.flatMap(({ needs }) => needs),
  ]);
  return { tasks, pins: [...pins].filter((pin) => reached.has(pin)) };
}
