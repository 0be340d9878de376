import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import type { SourceFile } from '#diagnostics';
import type { Fingerprint, Task } from '#plan';
import { RunEntity, type RunStatus } from './run.entity.js';
import { TaskEntity } from './task.entity.js';

@Injectable()
export class RunHistory {
  constructor(
    @InjectRepository(RunEntity) private readonly runs: Repository<RunEntity>,
    @InjectRepository(TaskEntity) private readonly tasks: Repository<TaskEntity>,
  ) {}

  startRun(app: string, targets: readonly string[], source: SourceFile): Promise<RunEntity> {
    return this.runs.save({ app, targets: [...targets], source, status: 'running' });
  }

  async finishRun(id: number, status: RunStatus): Promise<void> {
    await this.runs.update(id, { status, finishedAt: new Date() });
  }

  async startTask(
    run: RunEntity,
    task: Task,
    fingerprint: Fingerprint,
    reasons: string[],
  ): Promise<number> {
    const entity = this.tasks.create({ run, name: task.name, reasons, status: 'running' });
    const { id } = await this.tasks.save(Object.assign(entity, { definition: task, fingerprint }));
    return id;
  }

  async finishTask(id: number, status: RunStatus, outcome: string | null): Promise<void> {
    await this.tasks.update(id, { status, outcome, finishedAt: new Date() });
  }

  findTask(id: number): Promise<TaskEntity> {
    return this.tasks.findOneOrFail({ where: { id }, relations: { run: true } });
  }

  /** Closes the records of runs whose process was killed. Call it only when none is running. */
  async closeAbandoned(): Promise<void> {
    await this.tasks.update({ status: 'running' }, { status: 'cancelled' });
    await this.runs.update({ status: 'running' }, { status: 'cancelled' });
  }
}
