import { hidePassword, withConnection } from '#base/database';
import { UserError } from '#base/diagnostics';
import { enclosingTasks } from '#store/incremental';
import { configuredUrl, databaseUrl } from '#store/project';

const WAY_OUT = "or unset DEEPDIVE_CONTROLLER for the app's embedded database";

/** The database that DEEPDIVE_CONTROLLER has made for an app, if that is where its runs go. */
export async function providedUrl(folder: string | undefined): Promise<string | undefined> {
  if (!process.env.DEEPDIVE_CONTROLLER || !folder) return undefined;
  if (configuredUrl(folder) || enclosingTasks().length > 0) return undefined;
  const { connectClient, isControllerEmbedded, nameOfApp } = await import('./fleet/remote.js');
  if (isControllerEmbedded()) return undefined;
  const { url } = await connectClient()
    .call('getDatabase', { app: nameOfApp(folder) })
    .catch((cause: unknown) => {
      if (!(cause instanceof UserError)) throw cause;
      const hint = [cause.hint, WAY_OUT].filter(Boolean).join('; ');
      throw new UserError(cause.message, { hint, cause });
    });
  await withConnection(url, async () => {}).catch((cause: unknown) => {
    const message = `the app's runs on the controller use ${hidePassword(url)}, which cannot be opened from here`;
    const hint = `see it with \`deepdive ui\`, name a database for both in db.url, ${WAY_OUT}`;
    throw new UserError(message, { hint, cause });
  });
  return url;
}

/** A command works on the database that `deepdive run` would fill. */
export async function commandDatabaseUrl(folder: string | undefined): Promise<string> {
  return (await providedUrl(folder)) ?? databaseUrl(folder);
}
