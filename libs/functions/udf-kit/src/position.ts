import { openSync, writeSync } from 'node:fs';
import { join } from 'node:path';

const KEPT_CHARACTERS = 1024;

/**
 * Tells the runner, if there is one, which input row we are on. `KitPosition` in #functions/udf
 * describes the file.
 */
export class Position {
  private readonly file?: number;
  private rowsBegun = 0;

  constructor(folder: string | undefined) {
    try {
      if (folder) this.file = openSync(join(folder, String(process.pid)), 'w');
    } catch {
      // The folder is out of reach, as from a container. The UDF still runs, but the runner's
      // errors cannot name the row.
    }
  }

  begin(line: string): void {
    this.write(`${this.rowsBegun++}\t${line.slice(0, KEPT_CHARACTERS)}\n`);
  }

  betweenRows(): void {
    this.write(`${this.rowsBegun}\n`);
  }

  private write(record: string): void {
    if (this.file !== undefined) writeSync(this.file, record, 0);
  }
}
