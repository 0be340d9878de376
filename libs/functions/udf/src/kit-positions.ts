import { mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/**
 * Which input row a process that uses one of our kits is on, for progress and error messages.
 *
 * Each such process keeps a file, named by its process id, in the folder that
 * DEEPDIVE_UDF_POSITIONS names. Before each row it overwrites the first line with
 * `ROWS_DONE<tab>START_OF_ROW`, and between rows with `ROWS_DONE`. We use a file and not a pipe
 * because writing it does not wake us, it survives a SIGKILL, and a kit anywhere in a pipeline can
 * open it. It quotes the row because, within a pipeline, the rows may differ from those that we
 * sent.
 */
export interface KitPosition {
  readonly rowsDone: number;
  readonly currentRow?: string;
}

/**
 * Returns undefined if the temporary folder is not writable. The UDF still runs, but its errors
 * cannot name the row.
 */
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
