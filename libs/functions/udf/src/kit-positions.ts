import { mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/**
 * Where a process that uses one of our kits stands in its input.
 *
 * Each such process keeps a file, named by its id, in the folder that DEEPDIVE_UDF_POSITIONS names.
 * Before each row it overwrites the first line with `ROWS_DONE<tab>START_OF_ROW`, and between rows
 * with `ROWS_DONE`. A file costs no wake-up of ours, survives the hardest crash, and reaches a kit
 * anywhere in a pipeline, where the rows may not be the ones that we sent.
 */
export interface KitPosition {
  readonly rowsDone: number;
  readonly currentRow?: string;
}

/** Absent where nothing can be written: the UDF still runs, and its errors say less. */
export function createPositionsFolder(): string | undefined {
  try {
    return mkdtempSync(join(tmpdir(), 'deepdive-udf-'));
  } catch {
    return undefined;
  }
}

/** In the order in which the processes started. */
export function readPositions(folder: string | undefined): KitPosition[] {
  if (folder === undefined) return [];
  try {
    return readdirSync(folder)
      .filter((file) => /^\d+$/.test(file))
      .sort((first, second) => Number(first) - Number(second))
      .map((file) => /^(\d+)(?:\t([^\n]*))?\n/.exec(readFileSync(join(folder, file), 'utf8')))
      .flatMap((match) => (match ? [{ rowsDone: Number(match[1]), currentRow: match[2] }] : []));
  } catch {
    return [];
  }
}
