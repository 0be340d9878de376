import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { In, IsNull, LessThan, Repository } from 'typeorm';
import type { Fingerprint, Task } from '#language/plan';
import type { AppEntity } from './app.entity.js';
import { RunEntity, type Ending, type RunRequest } from './run.entity.js';
import { TaskEntity } from './task.entity.js';

export type TaskEnding = Pick<TaskEntity, 'status' | 'outcome' | 'workers' | 'workMs'>;

export type ShownTask = Omit<TaskEntity, 'definition' | 'fingerprint'>;

@Injectable()
export class RunHistory {
  constructor(
    @InjectRepository(RunEntity) private readonly runs: Repository<RunEntity>,
    @InjectRepository(TaskEntity) private readonly tasks: Repository<TaskEntity>,
  ) {}

  async startLocalRun(folder: string, request: RunRequest): Promise<number> {
    const run = { app: folder, request, status: 'running' as const, startedAt: new Date() };
    return (await this.runs.save(run, { transaction: false })).id;
  }

  async updateRun(
    id: number,
    changes: Partial<Pick<RunEntity, 'source' | 'prepared' | 'attempts'>>,
  ): Promise<void> {
    await this.runs.update(id, changes);
  }

  async finishRun(id: number, status: Ending, summary: string): Promise<void> {
    await this.runs.update(id, { status, summary, finishedAt: new Date() });
  }

  findRun(id: number): Promise<RunEntity | null> {
    return this.runs.findOneBy({ id });
  }

  /** Newest first. */
  listRuns({
    app,
    before,
    limit,
  }: {
    app?: string;
    before?: number;
    limit: number;
  }): Promise<RunEntity[]> {
    const where = { ...(app && { app }), ...(before !== undefined && { id: LessThan(before) }) };
    return this.runs.find({ where, order: { id: 'DESC' }, take: limit });
  }

  countRuns(): Promise<{ status: string; count: number }[]> {
    return this.runs.query('SELECT status, count(*)::int FROM dd_catalog.runs GROUP BY status');
  }

  async startTask(
    run: number,
    task: Task,
    fingerprint: Fingerprint,
    reasons: string[],
  ): Promise<number> {
    const entity = this.tasks.create({ runId: run, name: task.name, reasons, status: 'running' });
    Object.assign(entity, { definition: task, fingerprint });
    return (await this.tasks.save(entity, { transaction: false })).id;
  }

  async noteProgress(run: number, name: string, progress: TaskEntity['progress']): Promise<void> {
    await this.tasks.update({ runId: run, name, status: 'running' }, { progress });
  }

  async finishTask(id: number, ending: TaskEnding): Promise<void> {
    await this.tasks.update(id, { ...ending, stopping: true, finishedAt: new Date() });
  }

  findTask(id: number): Promise<TaskEntity> {
    return this.tasks
      .createQueryBuilder('task')
      .innerJoinAndSelect('task.run', 'run')
      .where({ id })
      .getOneOrFail();
  }

  /** A run's tasks, without their definitions, which are large. */
  listTasks(run: number, status?: 'running'): Promise<ShownTask[]> {
    const shown = { name: true, reasons: true, status: true, progress: true, outcome: true };
    return this.tasks.find({
      select: {
        id: true,
        runId: true,
        ...shown,
        workers: true,
        workMs: true,
        startedAt: true,
        finishedAt: true,
      },
      where: { runId: run, ...(status && { status }) },
      order: { id: 'ASC' },
    });
  }

  /** The last times that each of these tasks ran on an app's present database, newest first. */
  latestTasks(app: AppEntity, names: readonly string[], each: number): Promise<ShownTask[]> {
    return this.tasks.query(
      `SELECT latest.* FROM unnest($3::text[]) AS wanted, LATERAL (
         SELECT run_id AS "runId", name, reasons, t.status, progress, outcome, workers, work_ms AS "workMs",
                t.started_at AS "startedAt", t.finished_at AS "finishedAt"
         FROM dd_catalog.tasks AS t JOIN dd_catalog.runs ON runs.id = run_id
         WHERE name = wanted AND app = $1 AND database_url = $2 ORDER BY t.id DESC LIMIT $4
       ) AS latest`,
      [app.name, app.databaseUrl, names, each],
    );
  }

  isCancelling(id: number): Promise<boolean> {
    return this.runs.existsBy({ id, cancelling: true });
  }

  /** Tells a task's jobs to stop, on whatever machine they are. */
  async stopTask(id: number): Promise<void> {
    await this.tasks.update(id, { stopping: true });
  }

  async stoppingAmong(ids: readonly number[]): Promise<number[]> {
    const found = await this.tasks.find({
      select: { id: true },
      where: { id: In(ids), stopping: true },
    });
    return found.map(({ id }) => id);
  }

  /**
   * Marks as cancelled the tasks that were running when their controller died. Without `run`, it
   * does so for every unfinished local run, and cancels those runs too.
   */
  async closeAbandoned(run?: number): Promise<void> {
    const local = { status: 'running' as const, bundle: IsNull() };
    const ids = run ? [run] : (await this.runs.findBy(local)).map(({ id }) => id);
    if (ids.length === 0) return;
    const closed = { status: 'cancelled' as const, finishedAt: new Date() };
    await this.tasks.update({ runId: In(ids), status: 'running' }, { ...closed, stopping: true });
    if (!run) await this.runs.update(ids, closed);
  }
}
