import { Logger } from '@nestjs/common';
import { describeError } from '#base/diagnostics';

/**
 * Repeats a chore, never twice at once. A failure is logged only if it differs from the last one.
 */
export class Periodic {
  private timer?: NodeJS.Timeout;
  private rounds = Promise.resolve();
  private queued = false;
  private stopped = false;
  private lastFailure?: string;

  constructor(
    private readonly name: string,
    private readonly milliseconds: number,
    private readonly chore: () => Promise<unknown>,
  ) {}

  /**
   * Starts a round as soon as the current one ends, and repeats from there. Resolves when that
   * round is over.
   */
  now(): Promise<void> {
    if (this.queued) return this.rounds;
    this.queued = true;
    return (this.rounds = this.rounds.then(() => this.round()));
  }

  stop(): Promise<void> {
    this.stopped = true;
    clearTimeout(this.timer);
    return this.rounds;
  }

  private async round(): Promise<void> {
    this.queued = false;
    clearTimeout(this.timer);
    if (this.stopped) return;
    const failure = await this.chore().then(() => undefined, describeError);
    if (failure && failure !== this.lastFailure) new Logger(this.name).warn(failure);
    this.lastFailure = failure;
    if (!this.stopped) this.timer = setTimeout(() => void this.now(), this.milliseconds);
  }
}
