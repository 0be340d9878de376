import { closeSync, mkdirSync, openSync, writeSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { counted } from '#base/diagnostics';
import { timeForName } from '#base/installation';
import type { BadRowError } from '#files/formats';

const ROWS_SHOWN = 5;

/** Keeps the rows that a load skips, as they were written, so that they can be mended. */
export class Rejects {
  private readonly path: string;
  private file?: number;
  private count = 0;

  constructor(
    folder: string,
    source: string,
    private readonly log: (line: string) => void,
  ) {
    const name = basename(source).replace(/\.(gz|bz2|sh)$/i, '');
    this.path = join(folder, 'run', 'rejected', `${timeForName()}-${name}`);
  }

  readonly add = (error: BadRowError): void => {
    if (this.file === undefined) {
      mkdirSync(join(this.path, '..'), { recursive: true });
      this.file = openSync(this.path, 'a');
    }
    writeSync(this.file, `${error.text}\n`);
    if (++this.count <= ROWS_SHOWN) this.log(`warning: ${error.message}`);
  };

  close(): void {
    if (this.file === undefined) return;
    closeSync(this.file);
    this.log(`warning: skipped ${counted(this.count, 'bad row')}: ${relative('.', this.path)}`);
  }
}
