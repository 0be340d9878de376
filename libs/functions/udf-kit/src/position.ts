import { openSync, writeSync } from 'node:fs';
import { join } from 'node:path';

const KEPT_CHARACTERS = 1024;

/** Tells the runner, if there is one, which row we are on. Its `KitPosition` gives the layout. */
export class Position {
  private readonly file?: number;
  private rowsBegun = 0;

  constructor(folder: string | undefined) {
    try {
      if (folder) this.file = openSync(join(folder, String(process.pid)), 'w');
    } catch {
      // The runner is out of reach, as from a container; only its messages are the poorer.
    }
  }

  begin(line: string): void {
    this.write(`${this.rowsBegun++}\t${line.slice(0, KEPT_CHARACTERS)}\n`);
  }

  rest(): void {
    this.write(`${this.rowsBegun}\n`);
  }

  private write(record: string): void {
    if (this.file !== undefined) writeSync(this.file, record, 0);
  }
}
