import type { Writable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';

const NEWLINE = 10;
const PIECE_BYTES = 128 * 1024;
const KEPT_BYTES = 4096;
/** What the socket, the relay and the pipe between us and a process can hold, on Linux. */
const BUFFERED_BYTES = (256 + 128 + 64) * 1024;

/** Writes lines to a process as fast as it takes them, and knows roughly how far it has read. */
export class InputFeed {
  rowsSent = 0;
  /**
   * A lower bound on the rows that it has read: those sent too long ago to still be in a buffer.
   */
  rowsRead = 0;
  /** The start of the first row. */
  firstRow?: string;
  private bytesSent = 0;
  private readonly inFlight: { readonly bytesSent: number; readonly rowsSent: number }[] = [];

  constructor(private readonly onPiece: (piece: Buffer) => void) {}

  /**
   * Reads `lines` to the end even if the process stops reading, because abandoning a COPY makes its
   * connection unusable. Only the signal stops it early. If `lines` throws, stdin stays open, so
   * that the process does not take a partial input for the whole.
   */
  async write(lines: AsyncIterable<Buffer>, stdin: Writable, signal: AbortSignal): Promise<void> {
    for await (const chunk of lines) {
      // With no write to wait for, a source that is always ready would starve the event loop.
      if (stdin.destroyed) await setImmediate();
      if (signal.aborted) return;
      for (let at = 0; at < chunk.length && !stdin.destroyed; at += PIECE_BYTES) {
        const piece = chunk.subarray(at, at + PIECE_BYTES);
        this.firstRow ??= piece.toString('utf8', 0, KEPT_BYTES).split('\n', 1)[0];
        this.count(piece);
        this.onPiece(piece);
        await new Promise((written) => stdin.write(piece, written));
        while (this.inFlight[0].bytesSent <= this.bytesSent - BUFFERED_BYTES) {
          this.rowsRead = this.inFlight.shift()!.rowsSent;
        }
      }
    }
    stdin.end();
  }

  private count(piece: Buffer): void {
    for (let at = piece.indexOf(NEWLINE); at >= 0; at = piece.indexOf(NEWLINE, at + 1)) {
      this.rowsSent++;
    }
    this.bytesSent += piece.length;
    this.inFlight.push({ bytesSent: this.bytesSent, rowsSent: this.rowsSent });
  }
}
