import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { ConnectionPool, type Connection } from '#base/database';
import { Apps, linkedFolder, type AppEntity } from '#engine/catalog';
import { Checkouts } from '#engine/fleet';
import { digest } from '#language/plan';
import { prepareState } from '#store/incremental';
import type { PlannedApp } from '#store/project';
import { found } from './http-error.js';

/** A linked folder may be edited at any time, but the requests of one page can share a plan. */
const LINKED_PLAN_MS = 500;
/** The copy that a bundle was planned in does not stay for ever. */
const BUNDLE_PLAN_MS = 10_000;

interface KeptPlan {
  readonly files: string;
  readonly until: number;
  readonly plan: Promise<PlannedApp>;
}

/** Gives requests an app's plan and a connection to its database, both kept warm between them. */
@Injectable()
export class OpenApps implements OnApplicationShutdown {
  private readonly pool = new ConnectionPool();
  /** By app. */
  private readonly plans = new Map<string, KeptPlan>();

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

  /** For what must work even while the app does not compile. */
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
    const kept = this.plans.get(name);
    if (kept?.files === files && kept.until > Date.now()) return kept.plan;
    const plan = this.checkouts.plan(name, bundle);
    const until = Date.now() + (linkedFolder(bundle) ? LINKED_PLAN_MS : BUNDLE_PLAN_MS);
    this.plans.set(name, { files, until, plan });
    plan.catch(() => this.plans.delete(name));
    return plan;
  }
}
