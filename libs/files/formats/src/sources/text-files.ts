import { isUtf8 } from 'node:buffer';
import { readdir, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { counted, UserError } from '#base/diagnostics';
import { BadRowError } from '../bad-row.js';
import { joinRow } from '../copy-text.js';
import { readBytes } from '../files/read-bytes.js';
import { ENCODING_ADVICE, toUtf8 } from '../files/to-utf8.js';
import type { ReadOptions } from './read-options.js';

export const isTextFile = (path: string): boolean => /\.(txt|text|md)(\.gz|\.bz2)?$/i.test(path);

async function listTextFiles(
  folder: string,
  name: string,
  options: ReadOptions,
): Promise<string[]> {
  const files: string[] = [];
  let others = 0;
  for (const path of (await readdir(folder, { recursive: true })).sort()) {
    if (/(^|\/)\./.test(path)) continue;
    // A broken link matters only if it is to be read, and reading reports it.
    const stats = await stat(join(folder, path)).catch(() => undefined);
    if (stats?.isDirectory()) continue;
    if (isTextFile(path)) files.push(path);
    else others++;
  }
  if (files.length === 0) throw new UserError(`${name} holds no .txt file`);
  if (others > 0)
    options.onNote?.(`${name}: left out ${counted(others, 'file')} with no .txt ending`);
  return files;
}

/** A row of path and text for each text file in a folder, or for one such file. */
export async function* readTextFiles(
  { name, path }: { name: string; path: string },
  isFolder: boolean,
  options: ReadOptions,
): AsyncGenerator<Buffer> {
  const ids = isFolder ? await listTextFiles(path, name, options) : [basename(path)];
  for (const [index, id] of ids.entries()) {
    const file = isFolder ? join(name, id) : name;
    const bytes = await buffer(
      toUtf8(readBytes(isFolder ? join(path, id) : path), file, options.encoding),
    );
    const text = bytes.toString().replace(/\r\n?/g, '\n');
    if (isUtf8(bytes) && !bytes.includes(0)) {
      yield Buffer.from(joinRow([id, text]));
    } else {
      const lines = text.split('\n');
      const at = lines.findIndex((line) => /[\0\uFFFD]/.test(line));
      const reason = 'this is not UTF-8 text';
      const error = new BadRowError({
        file,
        line: at + 1,
        text: lines[at],
        reason,
        hint: ENCODING_ADVICE,
      });
      if (!options.onBadRow) throw error;
      options.onBadRow(error);
    }
    options.onProgress?.({ unit: 'rows', done: index + 1, fraction: (index + 1) / ids.length });
  }
}
