import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '#base/diagnostics';

/** Refuses a folder that would be run as an empty app, or on a database that is no longer its own. */
export function checkLinkedFolder(folder: string, linkedAt: Date): void {
  const hint = "run `deepdive ui` in the app's folder again";
  if (!existsSync(join(folder, 'app.ddlog')))
    throw new UserError(`there is no app.ddlog in ${folder} any more`, { hint });
  const changedAt = statSync(join(folder, 'db.url'), { throwIfNoEntry: false })?.ctimeMs ?? 0;
  if (changedAt > linkedAt.getTime()) throw new UserError("the app's db.url has changed", { hint });
}
