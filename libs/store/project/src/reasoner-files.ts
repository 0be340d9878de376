import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readText } from './read-text.js';

/** A reasoner's program and the files that it includes or loads, relative to the app. */
export function reasonerFiles(
  path: string,
  folder: string,
): { files: string[]; missing: string[] } {
  if (!existsSync(join(folder, path))) return { files: [], missing: [path] };
  const files = new Set([join(path)]);
  for (const file of files) {
    for (const [, name] of (readText(join(folder, file)) ?? '').matchAll(
      /(?:#include|loadRealMatrix\s*\()\s*"([^"]+)"/g,
    )) {
      if (existsSync(join(folder, dirname(file), name))) files.add(join(dirname(file), name));
    }
  }
  return { files: [...files], missing: [] };
}
