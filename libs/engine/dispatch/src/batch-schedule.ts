import type { Backlog, RowRange } from '#store/incremental';

// Each batch starts a process, which may load a model. But an interrupted batch is done again, and
// so is the rest of one that loses a row, unless its UDF uses a kit.
const BATCH_MS = 10_000;
const STARTS_PER_BATCH = 10;
/** Less work than this is not worth a second process. */
const LEAST_MS = 1000;
const FIRST_BYTES = 256 * 1024;
const MOST_ROWS = 1_000_000;
/** A UDF that fails on so many rows, and has never got through one, fails on everything. */
export const PROBES = 3;

const length = ({ from, to }: RowRange): number => to - from;

/** Cuts a UDF task's backlog into batches that suit its pace, and narrows those that fail. */
export class BatchSchedule {
  readonly rows: number;
  private readonly waiting: RowRange[];
  /** Parts of failed batches, which go first and as they are. */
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

  /** Whether the UDF, as it is now, has ever got through a row. */
  get proven(): boolean {
    return this.pace !== undefined;
  }

  get hasWaitingRows(): boolean {
    return this.proven && this.waiting.length > 0;
  }

  isBrief(range: RowRange): boolean {
    return length(range) * (this.pace ?? Infinity) < 2 * LEAST_MS;
  }

  isPartOfFailure(range: RowRange): boolean {
    return this.parts.has(range);
  }

  /** `done` counts the rows that are through, those of running batches too. */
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
    // Starting is left out of the pace, within reason: a UDF may hold its results until it ends.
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

  /** Bad rows may all lie together, so one probe goes as far from them as it can. */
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
    // A share of all that is unfinished has the lanes end together.
    const worthwhile = Math.max(evenly(this.rows - done), LEAST_MS / this.pace);
    return Math.ceil(Math.min(worthwhile, this.targetMs / this.pace, MOST_ROWS));
  }
}
