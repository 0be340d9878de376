import type { Connection } from '#database';
import { counted } from '#diagnostics';
import { enclosingTasks, setAside } from '#incremental';
import { note } from '../output/note.js';

/** Empties the app's database of what we put there, in a way that can be undone. */
export async function startAfresh(db: Connection): Promise<void> {
  // Old init scripts begin this way, and must not take the tables from under their own run.
  if (enclosingTasks().length > 0) return;
  const aside = await setAside(db);
  if (!aside) return;
  note(
    `set ${counted(aside.tables.length, 'table')} aside; \`deepdive db restore\` brings them back`,
  );
}
