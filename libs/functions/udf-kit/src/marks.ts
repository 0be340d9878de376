import { openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';

const END = 0xffffffff;

/**
 * Tells the runner, if there is one, how many output lines each input row gave. `RowMarks` in
 * #functions/udf describes the file.
 */
export class Marks {
  private readonly file?: number;
  private numbers: number[] = [];
  private readSum = 0;
  private printedSum = 0;

  constructor(folder: string | undefined) {
    try {
      if (folder) this.file = openSync(join(folder, 'marks'), 'wx');
    } catch {
      // Without marks, removing a row reruns the rest of its batch.
    }
  }

  read(bytes: Buffer): void {
    this.readSum = crc32(bytes, this.readSum);
  }

  endRow(lines: number): void {
    this.numbers.push(lines);
  }

  beforePrinting(bytes: Buffer): void {
    this.printedSum = crc32(bytes, this.printedSum);
    this.flush();
  }

  finish(): void {
    this.numbers.push(END, this.readSum, this.printedSum);
    this.flush();
  }

  private flush(): void {
    if (this.file !== undefined) writeSync(this.file, Uint32Array.from(this.numbers));
    this.numbers = [];
  }
}
