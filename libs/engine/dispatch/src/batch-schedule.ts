import type { Backlog, RowRange } from '#store/incremental';

// Batches should be long, since each starts a process that may load a model. But they should not be
// too long: an interrupted batch runs again whole, and so does one that loses an input row, unless
// its UDF uses a kit. So we aim at 10 s, or at ten times what a process takes to start.
const BATCH_MS = 10_000;
const STARTS_PER_BATCH = 10;
/** Less work than this is not worth a second process. */
const LEAST_MS = 1000;
const FIRST_BYTES = 256 * 1024;
const MOST_ROWS = 1_000_000;
/** If a UDF has failed on this many single rows and succeeded on none, we take it to be broken. */
export const PROBES = 3;

const length = ({ from, to }: RowRange): number => to - from;

/**
 * Cuts the rows that a UDF task has left into batches that suit its speed. A batch that fails is
 * split until its bad rows are alone.
 */
export class BatchSchedule {
  readonly rows: number;
  private readonly waiting: RowRange[];
  /** The parts of failed batches. They run before any other rows, and are not resized. */
  private readonly suspects: RowRange[] = [];
  private readonly parts = new WeakSet<RowRange>();
  private pace: number | undefined;
  private targetMs = BATCH_MS;
  private probed = false;

  constructor(
    private readonly backlog: Backlog,
    private readonly whole: boolean,
  ) {
    this.waiting = backlog.ranges.map(({ from, to }) => ({ from, to }));
    this.rows = backlog.ranges.reduce((sum, { rows }) => sum + rows, 0);
    this.pace = backlog.millisecondsPerRow;
  }

  /** Whether this version of the UDF has ever succeeded on a row. */
  get proven(): boolean {
    return this.pace !== undefined;
  }

  get hasWaitingRows(): boolean {
    return this.proven && this.waiting.length > 0;
  }

  isPartOfFailure(range: RowRange): boolean {
    return this.parts.has(range);
  }

  /**
   * The next batch. `lanes` is how many run at once. `done` counts finished rows, in running
   * batches too.
   */
  take(lanes: number, done: number): RowRange | undefined {
    if (this.suspects.length > 0) return this.suspects.shift();
    if (this.waiting.length === 0) return undefined;
    const size = this.whole ? Infinity : this.batchRows(lanes, done);
    const { from, to } = this.waiting.shift()!;
    // A small remainder is not worth a process of its own.
    if (to - from <= size * (this.proven ? 1.2 : 1)) return { from, to };
    this.waiting.unshift({ from: from + size, to });
    return { from, to: from + size };
  }

  succeeded(rows: number, milliseconds: number, flowing = milliseconds): void {
    if (rows === 0) return;
    // The first batch is small, so its time is mostly that of starting.
    if (!this.proven) this.targetMs = Math.max(BATCH_MS, STARTS_PER_BATCH * milliseconds);
    // The time per row leaves out start-up, so it is measured from the first result. A UDF may
    // print nothing until it ends, so at least a sixteenth of the whole time counts.
    const working = Math.max(flowing, milliseconds / 16);
    this.pace = Math.min(working / rows, 2 * (this.pace ?? Infinity));
  }

  /** `suspect` is the row that the UDF was on, if it said. */
  failed(range: RowRange, suspect: number | undefined): void {
    const { from, to } = range;
    const middle = Math.floor((from + to) / 2);
    const alone = suspect === undefined ? [] : [suspect];
    const probes = this.proven || this.probed ? [] : [from, middle, to - 1];
    const cuts = [...alone, ...probes].flatMap((row) => [row, row + 1]);
    const edges = [...new Set([from, to, ...(cuts.length > 0 ? cuts : [middle])])].sort(
      (a, b) => a - b,
    );
    const parts = edges.slice(1).map((to, index) => ({ from: edges[index], to }));
    for (const part of parts) this.parts.add(part);
    this.suspects.push(...parts);
    // Single rows go first: they show soonest whether the UDF works at all.
    this.suspects.sort((a, b) => length(a) - length(b));
    if (probes.length > 0) this.probeTheEnd();
  }

  /** Also tries the very last row alone, in case the bad rows all lie near the start. */
  private probeTheEnd(): void {
    this.probed = true;
    const last = this.waiting.pop();
    if (!last) return;
    if (length(last) > 1) this.waiting.push({ from: last.from, to: last.to - 1 });
    this.suspects.unshift({ from: last.to - 1, to: last.to });
  }

  private batchRows(lanes: number, done: number): number {
    const evenly = (rows: number): number => Math.ceil(rows / lanes);
    if (this.pace === undefined) {
      return Math.min(evenly(this.rows), Math.ceil(FIRST_BYTES / this.backlog.bytesPerRow));
    }
    // Each lane takes an equal share of what is unfinished, so that they end together.
    const worthwhile = Math.max(evenly(this.rows - done), LEAST_MS / this.pace);
    return Math.ceil(Math.min(worthwhile, this.targetMs / this.pace, MOST_ROWS));
  }
}
