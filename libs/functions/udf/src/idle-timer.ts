const WARNING_SECONDS = 60;

/** Warns about a process that does not read, print or log, and gives up after `limit` seconds. */
export class IdleTimer {
  /** Set while the process may be waiting for us. That time does not count as idle. */
  paused = false;
  private since = performance.now();
  private warned = false;

  constructor(
    private readonly limit: number,
    private readonly warn: (seconds: number) => void,
    private readonly giveUp: () => void,
  ) {}

  reset(): void {
    this.since = performance.now();
    this.warned = false;
  }

  check(): void {
    if (this.paused) return this.reset();
    const seconds = (performance.now() - this.since) / 1000;
    const warnAfter = Math.min(WARNING_SECONDS, this.limit / 2);
    if (seconds >= warnAfter && !this.warned) {
      this.warned = true;
      this.warn(warnAfter);
    }
    if (seconds >= this.limit) this.giveUp();
  }
}
