const WARNING_SECONDS = 60;

/** Warns of a process that shows no sign of life, and gives up on it after `limit` seconds. */
export class Silence {
  /** While we keep the process waiting, its silence is not its fault. */
  excused = false;
  private since = performance.now();
  private warned = false;

  constructor(
    private readonly limit: number,
    private readonly warn: (seconds: number) => void,
    private readonly giveUp: () => void,
  ) {}

  break(): void {
    this.since = performance.now();
    this.warned = false;
  }

  check(): void {
    if (this.excused) return this.break();
    const seconds = (performance.now() - this.since) / 1000;
    const patience = Math.min(WARNING_SECONDS, this.limit / 2);
    if (seconds >= patience && !this.warned) {
      this.warned = true;
      this.warn(patience);
    }
    if (seconds >= this.limit) this.giveUp();
  }
}
