import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { IsNull, Not, Repository, type EntityManager } from 'typeorm';
import { AppEntity, type ScriptFile } from './app.entity.js';
import { RunEntity } from './run.entity.js';
import { ScheduleEntity } from './schedule.entity.js';

@Injectable()
export class Apps {
  constructor(@InjectRepository(AppEntity) private readonly apps: Repository<AppEntity>) {}

  find(name: string): Promise<AppEntity | null> {
    return this.apps.findOneBy({ name });
  }

  list(): Promise<AppEntity[]> {
    return this.apps.find({ order: { name: 'ASC' } });
  }

  /**
   * Records a submission. If it has no `url`, the app uses the database that the controller made
   * for it; `provide` makes that the first time.
   */
  submit(
    name: string,
    bundle: string,
    url: string | undefined,
    provide: () => Promise<string>,
  ): Promise<AppEntity> {
    return this.exclusively(name, async (manager) => {
      const known = await manager.findOneBy(AppEntity, { name });
      const providedUrl = known?.providedUrl ?? (url ? null : await provide());
      const changes = {
        bundle,
        databaseUrl: url ?? providedUrl!,
        providedUrl,
        submittedAt: new Date(),
      };
      await manager.upsert(AppEntity, { name, ...changes }, ['name']);
      return manager.findOneByOrFail(AppEntity, { name });
    });
  }

  /**
   * Deletes an app with its schedules and history, unless it has an unfinished run. `release` runs
   * first, and if it throws the app stays. `Bundles.dropUnused` deletes its files later.
   */
  remove(
    name: string,
    release: (app: AppEntity) => Promise<void>,
  ): Promise<'removed' | 'absent' | 'busy'> {
    return this.exclusively(name, async (manager) => {
      // No run can be queued while this row is locked.
      const app = await manager.findOne(AppEntity, {
        where: { name },
        lock: { mode: 'pessimistic_write' },
      });
      if (!app) return 'absent';
      const unfinished = { app: name, bundle: Not(IsNull()), finishedAt: IsNull() };
      if (await manager.existsBy(RunEntity, unfinished)) return 'busy';
      await release(app);
      await manager.delete(ScheduleEntity, { app: name });
      await manager.delete(RunEntity, { app: name });
      await manager.delete(AppEntity, { name });
      return 'removed';
    });
  }

  async addScriptFiles(name: string, files: Record<string, ScriptFile>): Promise<void> {
    await this.apps.query(
      'UPDATE dd_catalog.apps SET script_files = script_files || $2 WHERE name = $1',
      [name, files],
    );
  }

  /**
   * A transaction under an advisory lock on the name, which works even before the app has a row to
   * lock.
   */
  private exclusively<T>(name: string, work: (manager: EntityManager) => Promise<T>): Promise<T> {
    return this.apps.manager.transaction(async (manager) => {
      await manager.query(
        `SELECT pg_advisory_xact_lock(hashtext('deepdive submit'), hashtext($1))`,
        [name],
      );
      return work(manager);
    });
  }
}
