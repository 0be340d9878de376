import { closeSync, mkdirSync, openSync, writeSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { counted } from '#base/diagnostics';
import { timeForName } from '#base/installation';
import { formatNamed, type BadRowError, type ReadOptions } from '#files/formats';
import { formatOf, type Source } from './source.js';

const ROWS_SHOWN = 5;

/**
 * Reports one load's notes and skipped rows, and keeps those rows in run/rejected so that they can
 * be mended. A load may read its source twice, and each is still reported once.
 */
export class LoadLog {
  private readonly path: string;
  private readonly notes = new Set<string>();
  private file?: number;
  private rejected = 0;

  constructor(
    private readonly source: Source,
    folder: string,
    private readonly print: (line: string) => void,
  ) {
    const name = basename(source.path).replace(/\.(gz|bz2|sh)$/i, '');
    const format = formatOf(source);
    // A text file's rows are kept as they were written, and a binary file's as JSON lines.
    const ending = format && formatNamed(format).kind === 'binary' ? '.jsonl' : '';
    this.path = join(folder, 'run', 'rejected', `${timeForName()}-${name}${ending}`);
  }

  /** The callbacks for one pass over the source, from its start. */
  newPass(): Pick<ReadOptions, 'onNote' | 'onBadRow'> {
    let badRows = 0;
    const onBadRow = (error: BadRowError): void => {
      if (++badRows > this.rejected) this.reject(error);
    };
    const onNote = (note: string): void => {
      if (!this.notes.has(note)) this.print(note);
      this.notes.add(note);
    };
    return { onNote, onBadRow: this.source.settings.skipBadRows ? onBadRow : undefined };
  }

  close(): void {
    if (this.file === undefined) return;
    closeSync(this.file);
    this.print(
      `warning: skipped ${counted(this.rejected, 'bad row')}: ${relative('.', this.path)}`,
    );
  }

  private reject(error: BadRowError): void {
    if (this.file === undefined) {
      mkdirSync(dirname(this.path), { recursive: true });
      this.file = openSync(this.path, 'a');
    }
    writeSync(this.file, `${error.text}\n`);
    if (++this.rejected <= ROWS_SHOWN) this.print(`warning: ${error.message}`);
  }
}
