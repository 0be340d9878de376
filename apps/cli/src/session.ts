import { withConnection, type Connection } from '#base/database';
import { note } from '#base/terminal';
import { enclosingTasks, prepareState, takeRunLock } from '#store/incremental';
import { findAppFolder, planApp, requireAppFolder, type PlannedApp } from '#store/project';
import { carryLabels } from './carry-labels.js';
import { commandDatabaseUrl } from './command-database.js';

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
  const url = await commandDatabaseUrl(folder);
  return withConnection(url, async (db) => {
    await prepareState(db);
    const session = { folder, databaseUrl: url, db };
    await carryLabels(session);
    let waited = false;
    if (access === 'changes') {
      await takeRunLock(db, () => {
        waited = true;
        note('waiting for another run of this app to end…');
      });
    }
    return work(session, waited);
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
