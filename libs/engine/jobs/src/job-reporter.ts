import type { Job } from 'bullmq';
import type { Progress } from '#base/diagnostics';

const FLUSH_MS = 200;
const MOST_LINES = 10_000;

/** PostgreSQL's text cannot hold NUL, nor its JSON half a character. */
export const storable = (text: string): string => text.replace(/[\0\p{Cs}]/gu, '\uFFFD');

/** Passes a job's progress and log lines to the queue, a few times a second at most. */
export class JobReporter {
  private latest?: Progress;
  private lines: string[] = [];
  private lineCount = 0;
  private entries = 0;
  private timer?: NodeJS.Timeout;
  private sending = Promise.resolve();

  constructor(private readonly job: Job) {}

  readonly progress = (progress: Progress): void => {
    this.latest = progress;
    this.schedule();
  };

  readonly log = (line: string): void => {
    if (++this.lineCount > MOST_LINES + 1) return;
    this.lines.push(this.lineCount > MOST_LINES ? '(further lines are not shown)' : line);
    this.schedule();
  };

  /** Sends the last lines, and gives the number of entries in the job's log. Its progress is now moot. */
  async finish(): Promise<number> {
    this.latest = undefined;
    await this.flush();
    return this.entries;
  }

  private flush(): Promise<void> {
    const { latest, lines } = this;
    clearTimeout(this.timer);
    [this.timer, this.latest, this.lines] = [undefined, undefined, []];
    this.sending = this.sending
      .then(async () => {
        if (lines.length > 0) this.entries = await this.job.log(storable(lines.join('\n')));
        if (latest) await this.job.updateProgress(latest);
      })
      // Work is not thrown away for the sake of its progress report.
      .catch(() => {});
    return this.sending;
  }

  private schedule(): void {
    this.timer ??= setTimeout(() => void this.flush(), FLUSH_MS);
  }
}
