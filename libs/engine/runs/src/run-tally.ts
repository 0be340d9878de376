import { counted, formatDuration, type Progress } from '#base/diagnostics';
import type { Ending } from '#engine/catalog';
import type { TaskOutcome } from '#engine/jobs';

/** Hears what a run is doing. */
export interface RunObserver {
  started(task: string, reasons: readonly string[]): void;
  progressed(task: string, progress: Progress): void;
  logged(task: string, line: string): void;
  /** `outcome` says what the task made, or why it failed. */
  finished(task: string, status: Ending, outcome: TaskOutcome): void;
}

/** Adds up a run's tasks, for its last line. */
export class RunTally {
  private readonly failures: string[] = [];
  succeeded = 0;
  private computed = 0;
  private reused = 0;

  add(task: string, status: Ending, { computed, reused }: TaskOutcome): void {
    if (status === 'failed') this.failures.push(task);
    if (status === 'succeeded') this.succeeded++;
    this.computed += computed;
    this.reused += reused;
  }

  summary(status: Ending, milliseconds: number): string {
    const kept = 'finished work is kept, and the next run goes on from there';
    if (status === 'failed') return `error: ${this.failures.join(' and ')} failed; ${kept}`;
    if (status === 'cancelled') return `Stopped; ${kept}.`;
    if (this.succeeded === 0) return 'Nothing to do: everything is up to date.';
    const rows = `${counted(this.computed, 'row')} computed, ${counted(this.reused, 'row')} reused`;
    return `Ran ${counted(this.succeeded, 'task')} in ${formatDuration(milliseconds)}: ${rows}.`;
  }
}
