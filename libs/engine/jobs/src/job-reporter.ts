import type { Job } from 'bullmq';
import type { Progress } from '#base/diagnostics';

const FLUSH_MS = 200;
const MOST_LINES = 10_000;

/** Replaces what PostgreSQL cannot store: NUL in text, and half of a surrogate pair in JSON. */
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

  /**
   * Sends the last log lines, drops any unsent progress, and gives the number of entries in the
   * log.
   */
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
      // A failure to report progress must not fail the job.
      .catch(() => {});
    return this.sending;
  }

  private schedule(): void {
    this.timer ??= setTimeout(() => void this.flush(), FLUSH_MS);
  }
}
