import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '#base/diagnostics';

/**
 * Refuses a linked app whose `app.ddlog` has gone, or whose `db.url` has changed since it was
 * linked.
 */
export function checkLinkedFolder(folder: string, linkedAt: Date): void {
  const hint = "run `deepdive ui` in the app's folder again";
  if (!existsSync(join(folder, 'app.ddlog')))
    throw new UserError(`there is no app.ddlog in ${folder} any more`, { hint });
  const changedAt = statSync(join(folder, 'db.url'), { throwIfNoEntry: false })?.ctimeMs ?? 0;
  if (changedAt > linkedAt.getTime()) throw new UserError("the app's db.url has changed", { hint });
}
