import { hideSecrets } from '#base/database';
import type { Progress } from '#base/diagnostics';
import type { Ending, RunEvent, RunEvents, RunHistory } from '#engine/catalog';
import { Periodic, storable, type TaskOutcome } from '#engine/jobs';
import { RunTally, type RunObserver } from '#engine/runs';

const FLUSH_MS = 200;

/** Writes what a run does to the catalog, in order, a few times a second. */
export class RunLog implements RunObserver {
  readonly tally = new RunTally();
  private readonly pending: RunEvent[] = [];
  private readonly progress = new Map<string, Progress>();
  private readonly flushes = new Periodic('RunLog', FLUSH_MS, () => this.flush());

  constructor(
    private readonly run: { readonly id: number; readonly databaseUrl: string | null },
    private readonly events: RunEvents,
    private readonly history: RunHistory,
  ) {
    void this.flushes.now();
  }

  /** Text as it may be stored and shown. */
  clean(text: string): string {
    return storable(hideSecrets(text, this.run.databaseUrl));
  }

  readonly note = (text: string): void => {
    this.pending.push({ kind: 'note', text: this.clean(text) });
  };

  started(task: string, reasons: readonly string[]): void {
    this.pending.push({ kind: 'started', task, reasons: [...reasons] });
  }

  progressed(task: string, progress: Progress): void {
    this.progress.set(task, progress);
  }

  logged(task: string, line: string): void {
    this.pending.push({ kind: 'logged', task, line: this.clean(line) });
  }

  finished(task: string, status: Ending, outcome: TaskOutcome): void {
    this.tally.add(task, status, outcome);
    this.pending.push({ kind: 'finished', task, status, summary: this.clean(outcome.summary) });
  }

  async close(): Promise<void> {
    await this.flushes.stop();
    await this.flush();
  }

  private async flush(): Promise<void> {
    const events = [...this.pending];
    if (events.length > 0) await this.events.add(this.run.id, events);
    this.pending.splice(0, events.length);
    for (const [task, progress] of [...this.progress]) {
      this.progress.delete(task);
      await this.history.noteProgress(this.run.id, task, progress);
    }
  }
}
