import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { ConnectionPool, type Connection } from '#base/database';
import { Apps, linkedFolder, type AppEntity } from '#engine/catalog';
import { Checkouts } from '#engine/fleet';
import { digest } from '#language/plan';
import { prepareState } from '#store/incremental';
import type { PlannedApp } from '#store/project';
import { found } from './http-error.js';

/**
 * A linked folder may be edited at any time, so its plan is cached only long enough for one page's
 * requests.
 */
const LINKED_PLAN_MS = 500;
/**
 * A bundle never changes, but its plan refers to a checkout on disk, which may be deleted later.
 */
const BUNDLE_PLAN_MS = 10_000;

interface CachedPlan {
  readonly files: string;
  readonly until: number;
  readonly plan: Promise<PlannedApp>;
}

/** Gives requests an app's plan, which is cached, and a pooled connection to its database. */
@Injectable()
export class OpenApps implements OnApplicationShutdown {
  private readonly pool = new ConnectionPool();
  /** By app. */
  private readonly plans = new Map<string, CachedPlan>();

  constructor(
    private readonly apps: Apps,
    private readonly checkouts: Checkouts,
  ) {}

  async find(name: string): Promise<AppEntity> {
    return found(await this.apps.find(name), `app ${name}`);
  }

  async use<T>(
    name: string,
    work: (db: Connection, planned: PlannedApp, app: AppEntity) => Promise<T>,
  ): Promise<T> {
    const app = await this.find(name);
    const planned = await this.plan(app);
    return this.withDatabase(app, (db) => work(db, planned, app));
  }

  /** Like `use`, but without the plan, so it works even while the app does not compile. */
  withDatabase<T>({ databaseUrl }: AppEntity, work: (db: Connection) => Promise<T>): Promise<T> {
    return this.pool.lend(databaseUrl, async (db) => {
      await prepareState(db);
      return work(db);
    });
  }

  onApplicationShutdown(): Promise<void> {
    return this.pool.close();
  }

  private plan({ name, bundle, scriptFiles }: AppEntity): Promise<PlannedApp> {
    const files = digest([bundle, scriptFiles]);
    const cached = this.plans.get(name);
    if (cached?.files === files && cached.until > Date.now()) return cached.plan;
    const plan = this.checkouts.plan(name, bundle);
    const until = Date.now() + (linkedFolder(bundle) ? LINKED_PLAN_MS : BUNDLE_PLAN_MS);
    this.plans.set(name, { files, until, plan });
    plan.catch(() => this.plans.delete(name));
    return plan;
  }
}
