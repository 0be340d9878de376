import { realpathSync } from 'node:fs';
import { withConnection } from '#base/database';
import { counted, describeError } from '#base/diagnostics';
import { note } from '#base/terminal';
import { quoteWord } from '#functions/udf';
import type { Client } from '#http/client';
import {
  configuredUrl,
  databaseUrl,
  hasEmbeddedDatabase,
  planApp,
  requireAppFolder,
  tasksNamed,
} from '#store/project';
import { carryLabelsAt } from '../carry-labels.js';
import { nameOfApp, ownerAccess } from './remote.js';

/**
 * A submission sends only files, so this warns of labels that stay behind in the local database.
 */
async function warnOfLabelsLeftBehind(client: Client, app: string, folder: string): Promise<void> {
  const { listSubjects } = await import('#review/labelling');
  const url = await databaseUrl(folder);
  await carryLabelsAt(folder, url);
  const here = await withConnection(url, listSubjects);
  const there = here.length > 0 ? await client.call('listLabelled', { app }) : [];
  for (const { subject, labels, updatedAt } of here) {
    const copy = there.find((each) => each.subject === subject);
    if (copy && new Date(copy.updatedAt) >= updatedAt) continue;
    const word = quoteWord(subject);
    note(
      `warning: the controller does not get the ${counted(labels, 'label')} of ${subject} in the app's embedded database\n` +
        `  hint: DEEPDIVE_CONTROLLER= deepdive labels export ${word} local-labels.json && deepdive labels import ${word} local-labels.json`,
    );
  }
}

/** Sends the app in the working directory, once it is known to compile. Returns its name. */
export async function submitApp(client: Client, targets: readonly string[]): Promise<string> {
  const folder = requireAppFolder();
  tasksNamed(await planApp(folder), targets);
  const [app, own] = [nameOfApp(folder), ownerAccess()];
  if (own?.embedded) await carryLabelsAt(folder, await databaseUrl(folder));
  const known = own?.standalone && (await client.call('listApps')).find(({ name }) => name === app);
  if (known && known.folder === realpathSync(folder)) {
    // `deepdive ui` has linked it, and a copy would stop following the folder.
    await client.call('linkApp', {
      app,
      folder: known.folder,
      databaseUrl: await databaseUrl(folder),
    });
    return app;
  }
  const url = own?.embedded ? await databaseUrl(folder) : configuredUrl(folder);
  await client.submit(app, folder, { databaseUrl: url });
  if (!url && hasEmbeddedDatabase(folder)) {
    await warnOfLabelsLeftBehind(client, app, folder).catch((error: unknown) =>
      note(`warning: cannot tell whether labels stay behind: ${describeError(error)}`),
    );
  }
  return app;
}
