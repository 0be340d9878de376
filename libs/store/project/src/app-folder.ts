import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { UserError } from '#base/diagnostics';

const isApp = (folder: string): boolean =>
  ['app.ddlog', 'deepdive.conf'].some((file) => existsSync(join(folder, file)));

/** The folder that DEEPDIVE_APP names, or else the app that the working directory is in. */
export function findAppFolder(from = process.cwd()): string | undefined {
  const named = process.env.DEEPDIVE_APP;
  if (named) {
    if (isApp(named)) return resolve(named);
    throw new UserError(`DEEPDIVE_APP names ${named}, which has no app.ddlog or deepdive.conf`, {
      hint: 'point it at an app, or unset it',
    });
  }
  for (let folder = from; ; folder = dirname(folder)) {
    if (isApp(folder)) return folder;
    if (folder === dirname(folder)) return undefined;
  }
}

export function requireAppFolder(): string {
  const folder = findAppFolder();
  if (folder) return folder;
  throw new UserError(`there is no app.ddlog in ${process.cwd()} or above it`, {
    hint: "go to an app's folder, or start one with `deepdive new NAME`",
  });
}

/** A file of ours inside an app. It is not under `run/`, which users delete freely. */
export const privateFile = (folder: string, name: string): string =>
  join(folder, '.deepdive', name);

export function writePrivateFile(folder: string, name: string, data: unknown): void {
  const file = privateFile(folder, name);
  if (mkdirSync(dirname(file), { recursive: true })) {
    writeFileSync(privateFile(folder, '.gitignore'), '*\n');
  }
  const draft = `${file}.${process.pid}`;
  writeFileSync(draft, JSON.stringify(data));
  renameSync(draft, file);
}
