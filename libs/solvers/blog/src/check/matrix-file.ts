import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { describeError, SourceError, UserError } from '#base/diagnostics';
import type { Term } from '../model.js';
import { readSource, type Sources } from '../sources.js';
import type { ExpressionOf } from '../syntax/syntax-tree.js';

function readRows(path: string): number[][] {
  const rows: number[][] = [];
  for (const [i, line] of readSource(path)
    .text.split(/\r\n?|\n/)
    .entries()) {
    const fields = line.replace(/#.*/, '').trim().split(/\s+/).filter(Boolean);
    const odd = fields.find((field) => !Number.isFinite(Number(field)));
    if (odd) throw new UserError(`${path}:${i + 1}: \`${odd}\` is not a number`);
    if (fields.length === 0) continue;
    if (fields.length !== (rows[0] ?? fields).length) {
      throw new UserError(`${path}:${i + 1}: this row is not as long as the first`);
    }
    rows.push(fields.map(Number));
  }
  if (rows.length === 0) throw new UserError(`${path} is empty`);
  return rows;
}

/** `loadRealMatrix("file")`, which is looked for beside the model and then in the current folder. */
export function loadMatrix({ args, range }: ExpressionOf<'call'>, sources: Sources): Term {
  const [name] = args;
  if (args.length !== 1 || name.kind !== 'literal' || typeof name.value !== 'string') {
    throw new SourceError('`loadRealMatrix` supports one argument, a quoted file name', range, {
      hint: 'for a part of the matrix, use `getrow`, `getrows` or `submat`',
    });
  }
  const beside = resolve(dirname(sources.fileAt(range).name), name.value);
  try {
    const rows = readRows(sources.ignoresCurrentFolder || existsSync(beside) ? beside : name.value);
    return { kind: 'matrix', rows, args: [], type: 'RealMatrix', range };
  } catch (cause) {
    const hint = 'the file has a row on each line, and spaces between the numbers';
    throw new SourceError(describeError(cause), name.range, { hint, cause });
  }
}
