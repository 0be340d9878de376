import { closeSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';

const END = 0xffffffff;

/**
 * Tracks which input row each output row came from, so that deleting an input row deletes only its
 * own results.
 *
 * The first kit process to start creates the file `marks` in the folder that DEEPDIVE_UDF_POSITIONS
 * names. It holds 32-bit numbers in the machine's byte order. First comes the count of output lines
 * for each finished input row, written before any later line is printed. Then come 2³² − 1, the
 * CRC-32 of all that the kit read, and that of all it printed. If these match what we sent and
 * received, no other program in the command changed the rows, and the counts can be trusted.
 */
export class RowMarks {
  private file?: number;
  private position = 0;
  private readonly buffer = new Uint32Array(16_384);
  private numbers: number[] = [];
  private next = 0;
  private row = 0;
  private linesOfRow = 0;
  private sentSum = 0;
  private receivedSum = 0;

  sent(bytes: Buffer): void {
    this.sentSum = crc32(bytes, this.sentSum);
  }

  received(bytes: Buffer, folder: string | undefined): void {
    this.receivedSum = crc32(bytes, this.receivedSum);
    try {
      if (folder) this.file ??= openSync(join(folder, 'marks'), 'r');
    } catch {
      // The UDF uses no kit.
    }
    if (this.file === undefined) return;
    [this.numbers, this.next] = [this.numbers.slice(this.next), 0];
    for (let count; (count = readSync(this.file, this.buffer, { position: this.position }) >> 2);) {
      this.position += 4 * count;
      for (let at = 0; at < count; at++) this.numbers.push(this.buffer[at]);
    }
  }

  /** Whether a kit has created the marks file yet. */
  get present(): boolean {
    return this.file !== undefined;
  }

  /** The index of the input row that the next output row came from. */
  nextOrigin(): number {
    this.passFinishedRows();
    this.linesOfRow++;
    return this.row;
  }

  /** Whether the origins can be trusted. Call it after `nextOrigin` for the last output row. */
  holdFor(inputRows: number): boolean {
    this.passFinishedRows();
    const rest = this.numbers.slice(this.next).join();
    const complete = this.row === inputRows && this.linesOfRow === 0;
    return complete && rest === [END, this.sentSum, this.receivedSum].join();
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
  }

  private passFinishedRows(): void {
    for (; this.numbers[this.next] === this.linesOfRow; this.next++, this.row++)
      this.linesOfRow = 0;
  }
}
