import { counted, formatDuration, printable, type Progress } from '#base/diagnostics';
import { note } from '#base/terminal';
import type { Ending } from '#engine/catalog';

const REDRAW_MS = 100;
const PLAIN_LINE_MS = 10_000;
const MOST_LIVE_LINES = 8;
const SPINNER = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';

interface Activity {
  readonly startedAt: number;
  /** The first report, from which the rate is measured: a resumed task does not start at 0. */
  first?: { readonly at: number; readonly progress: Progress };
  latest?: Progress;
}

function describeActivity(task: string, { startedAt, first, latest }: Activity): string {
  const now = Date.now();
  if (!first || !latest) return `${task}  ${formatDuration(now - startedAt)}`;
  const unit = latest.unit.slice(0, -1);
  const parts = [counted(latest.done, unit)];
  if (latest.fraction !== undefined) parts.push(`${Math.floor(latest.fraction * 100)}%`);
  const elapsed = now - first.at;
  const rate = ((latest.done - first.progress.done) * 1000) / elapsed;
  if (rate > 0) parts.push(`${counted(rate < 10 ? +rate.toFixed(1) : Math.round(rate), unit)}/s`);
  const gained = (latest.fraction ?? 0) - (first.progress.fraction ?? 0);
  if (gained > 0) parts.push(`${formatDuration((elapsed * (1 - latest.fraction!)) / gained)} left`);
  return `${task}  ${parts.join(', ')}`;
}

/** Shows work on stderr: live lines on a terminal, and a plain line now and then elsewhere. */
export class ProgressDisplay {
  private readonly live = process.stderr.isTTY && process.env.TERM !== 'dumb';
  private readonly activities = new Map<string, Activity>();
  private readonly timer = setInterval(
    () => this.tick(),
    this.live ? REDRAW_MS : PLAIN_LINE_MS,
  ).unref();
  private linesDrawn = 0;
  private frame = 0;

  constructor(private readonly write = note) {}

  started(task: string, reasons: readonly string[] = [], startedAt = Date.now()): void {
    this.activities.set(task, { startedAt });
    if (!this.live && reasons.length > 0) this.write(`start  ${task}  (${reasons.join('; ')})`);
  }

  progressed(task: string, progress: Progress): void {
    const activity = this.activities.get(task);
    if (!activity) return;
    activity.first ??= { at: Date.now(), progress };
    activity.latest = progress;
  }

  logged(task: string, line: string): void {
    this.print(`       ${task}: ${line}`);
  }

  finished(task: string, status: Ending, { summary }: { summary: string }, at = Date.now()): void {
    const took = formatDuration(at - (this.activities.get(task)?.startedAt ?? at));
    this.activities.delete(task);
    if (status === 'succeeded') this.print(`done   ${task}  ${summary}  (${took})`);
    else this.print(status === 'failed' ? `FAILED ${task}\n${summary}` : `stop   ${task}`);
  }

  close(): void {
    clearInterval(this.timer);
    this.erase();
  }

  print(text: string): void {
    this.erase();
    this.write(text);
  }

  private erase(): void {
    if (this.linesDrawn > 0) process.stderr.write(`\r\x1b[${this.linesDrawn}A\x1b[J`);
    this.linesDrawn = 0;
  }

  private tick(): void {
    const lines = [...this.activities].map(([task, activity]) => describeActivity(task, activity));
    if (!this.live) return lines.forEach((line) => note(`...    ${line}`));
    const spinner = SPINNER[this.frame++ % SPINNER.length];
    // A line that wrapped could not be erased.
    const width = (process.stderr.columns || 80) - 1;
    const shown = lines.slice(0, MOST_LIVE_LINES).map((line) => `${spinner}      ${line}`);
    this.erase();
    process.stderr.write(shown.map((line) => `${printable(line).slice(0, width)}\n`).join(''));
    this.linesDrawn = shown.length;
  }
}
