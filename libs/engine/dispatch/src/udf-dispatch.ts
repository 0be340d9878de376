import { counted, UserError } from '#base/diagnostics';
import {
  TASK_QUEUE,
  type JobClient,
  type JobWatcher,
  type TaskOutcome,
  type Site,
} from '#engine/jobs';
import type { UdfTask } from '#language/plan';
import type { Backlog, RowRange } from '#store/incremental';
import { BatchSchedule, PROBES } from './batch-schedule.js';

/** Once a task has more bad rows than it allows, it looks for this many more before it fails. */
const FURTHER_BAD_ROWS = 10;

/** One attempt at a UDF task's backlog: its batches go out on several lanes at once. */
export class UdfDispatch {
  private readonly schedule: BatchSchedule;
  private readonly allowance: number;
  private readonly errors: string[] = [];
  private readonly queue: string;
  /** The running batches, by lane. A lane is a slot for one batch at a time, numbered from 0. */
  private readonly running = new Map<number, Promise<void>>();
  private readonly faults: unknown[] = [];
  private done = 0;

  constructor(
    private readonly jobs: JobClient,
    private readonly site: Site,
    private readonly taskId: number,
    private readonly task: UdfTask,
    private readonly backlog: Backlog,
    private readonly watcher: JobWatcher,
  ) {
    const { allRows = false, skipBadRows = 0, worker } = task.options;
    this.queue = site.queueFor(worker);
    this.schedule = new BatchSchedule(backlog, allRows);
    this.allowance = skipBadRows;
  }

  private get badRows(): number {
    return this.backlog.badRows + this.errors.length;
  }

  private get failsOnEverything(): boolean {
    return !this.schedule.proven && this.errors.length >= PROBES;
  }

  /** `cancel` stops the batches that are under way. */
  async run(cancel: () => void): Promise<TaskOutcome> {
    const { parallelism = Infinity, concurrency = Infinity } = this.task.options;
    for (;;) {
      // Workers come and go. If there are none, we still queue one batch, which logs that it is
      // waiting.
      const slots = await this.site.slots(this.queue);
      const lanes = Math.min(slots || 1, parallelism, concurrency);
      // We pause instead of failing at once, since a running batch may yet show that some rows are
      // good.
      const pausing = this.failsOnEverything || this.badRows > this.allowance + FURTHER_BAD_ROWS;
      const free = this.faults.length === 0 && !pausing && this.running.size < lanes;
      const range = free && this.schedule.take(lanes, this.done);
      if (range) this.start(range, cancel);
      else if (this.running.size > 0) await Promise.race(this.running.values());
      else break;
    }
    if (this.faults.length > 0) throw this.faults[0];
    if (this.badRows > this.allowance || this.failsOnEverything) throw this.failure();
    const { cache } = this.backlog;
    const rows = await this.jobs.run(
      TASK_QUEUE,
      'finish-udf',
      { taskId: this.taskId, cache },
      this.watcher,
    );
    const reused = rows - this.done;
    const parts = [
      `read ${counted(this.done, 'row')}`,
      reused > 0 && `reused the results of ${counted(reused, 'row')}`,
      this.badRows > 0 && `set ${counted(this.badRows, 'bad row')} aside (see \`deepdive errors\`)`,
    ];
    return { summary: parts.filter(Boolean).join(', '), computed: this.done, reused };
  }

  private start(range: RowRange, cancel: () => void): void {
    let lane = 0;
    while (this.running.has(lane)) lane++;
    const batch = this.runBatch(range, lane)
      .catch((error: unknown) => {
        this.faults.push(error);
        cancel();
      })
      .finally(() => this.running.delete(lane));
    this.running.set(lane, batch);
  }

  private async runBatch(range: RowRange, lane: number): Promise<void> {
    const { taskId, schedule, watcher } = this;
    let doneInBatch = 0;
    const progress = ({ done }: { done: number }): void => {
      this.done += done - doneInBatch;
      doneInBatch = done;
      watcher.progress({ unit: 'rows', done: this.done, fraction: this.done / schedule.rows });
    };
    // A failing UDF's log is quoted once, with the bad row, and not each time that its batch is
    // split.
    const log = schedule.isPartOfFailure(range) ? (): void => {} : watcher.log;
    let milliseconds = 0;
    const worked: JobWatcher['worked'] = (worker, taken) =>
      watcher.worked(worker, (milliseconds = taken));
    const data = { taskId, cache: this.backlog.cache, range, lane };
    const outcome = await this.jobs.run(this.queue, 'udf-batch', data, {
      ...watcher,
      log,
      progress,
      worked,
    });
    if (outcome.kind === 'done') {
      schedule.succeeded(outcome.rows, milliseconds, outcome.flowing);
      progress({ done: outcome.rows });
    } else if (outcome.kind === 'failed') {
      schedule.failed(range, outcome.suspect);
      progress({ done: 0 });
    } else {
      this.errors.push(outcome.error);
      if (this.badRows === this.allowance + 1 && schedule.hasWaitingRows) {
        watcher.log(`${outcome.error}\nthe task will fail, but goes on with its other rows first`);
      }
      progress({ done: 1 });
    }
  }

  private failure(): UserError {
    const { function: name } = this.task;
    const [first = `${name} has more bad rows than it allows`] = this.errors;
    const verdict = this.failsOnEverything
      ? `${name} failed on each of the ${this.errors.length} rows that it was tried on alone`
      : `${name} failed on ${counted(this.badRows, 'row')}, which \`deepdive errors\` lists;` +
        ` \`@skip_bad_rows(${this.badRows})\` before the function lets a run go on without them`;
    return new UserError(`${first}\n${verdict}`);
  }
}
