import { accessSync, constants, statSync, type Stats } from 'node:fs';
import { delimiter, join } from 'node:path';

/** Returns undefined for an invalid path too, since callers try any string from users' files. */
function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isFile(path: string): boolean {
  return statOf(path)?.isFile() ?? false;
}

export function isFolder(path: string): boolean {
  return statOf(path)?.isDirectory() ?? false;
}

export function isExecutable(path: string): boolean {
  if (!isFile(path)) return false;
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export function foldersOf(searchPath: string | undefined): string[] {
  return searchPath?.split(delimiter).filter(Boolean) ?? [];
}

/** The first of the folders that holds the program. */
export function folderWith(program: string, folders: readonly string[]): string | undefined {
  return folders.find((folder) => isExecutable(join(folder, program)));
}
