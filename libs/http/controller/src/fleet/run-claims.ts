import {
  Injectable,
  Logger,
  type OnApplicationBootstrap,
  type OnModuleDestroy,
} from '@nestjs/common';
import { connect, select, type Connection } from '#base/database';
import { describeError } from '#base/diagnostics';
import { Bundles, RunQueue } from '#engine/catalog';
import { FleetConfig } from '#engine/fleet';
import { backOff, Periodic } from '#engine/jobs';
import { keepAlive } from './keep-alive.js';
import { RunDriver } from './run-driver.js';

const POLL_MS = 500;
const TIDY_MS = 3_600_000;
const LOCK = `hashtext('deepdive app'), hashtext($1)`;

interface Claim {
  readonly run: number;
  readonly cancel: AbortController;
  readonly release: AbortController;
  ended?: Promise<void>;
}

/**
 * Claims and starts the next run of each app. A claim is an advisory lock in the catalog, so only
 * one controller holds it, and another can take over when that one dies.
 */
@Injectable()
export class RunClaims implements OnApplicationBootstrap, OnModuleDestroy {
  readonly polls = new Periodic('Runs', POLL_MS, () => this.poll());
  private readonly tidying = new Periodic('Bundles', TIDY_MS, () => this.bundles.dropUnused());
  /** By app. */
  private readonly claims = new Map<string, Claim>();
  private locks?: Connection;

  constructor(
    private readonly config: FleetConfig,
    private readonly queue: RunQueue,
    private readonly bundles: Bundles,
    private readonly driver: RunDriver,
  ) {}

  onApplicationBootstrap(): void {
    void this.polls.now();
    void this.tidying.now();
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all([this.polls.stop(), this.tidying.stop()]);
    this.releaseAll();
    await Promise.all([...this.claims.values()].map(async ({ ended }) => ended));
    await this.locks?.end();
  }

  private releaseAll(): void {
    for (const { release } of this.claims.values()) release.abort();
  }

  private async connectLocks(): Promise<Connection> {
    const db = await connect(this.config.catalogUrl);
    db.once('end', () => {
      this.locks = undefined;
      this.releaseAll();
    });
    await keepAlive(db);
    return db;
  }

  private async poll(): Promise<void> {
    const locks = (this.locks ??= await this.connectLocks());
    for (const { id, app, cancelling } of await this.queue.due()) {
      if (!this.claims.has(app)) {
        const [{ won }] = await select<{ won: boolean }>(
          locks,
          `SELECT pg_try_advisory_lock(${LOCK}) AS won`,
          [app],
        );
        if (won) this.start(locks, app, id);
      }
      const claim = this.claims.get(app);
      if (cancelling && claim?.run === id) claim.cancel.abort();
    }
  }

  private start(locks: Connection, app: string, id: number): void {
    const claim: Claim = { run: id, cancel: new AbortController(), release: new AbortController() };
    this.claims.set(app, claim);
    const drive = async (): Promise<void> => {
      const run = await this.queue.take(id, backOff);
      if (run)
        await this.driver.drive(run, {
          cancel: claim.cancel.signal,
          release: claim.release.signal,
        });
    };
    claim.ended = drive()
      .catch((error: unknown) =>
        new Logger('Runs').warn({ run: id, app, error: describeError(error) }),
      )
      .then(() => locks.query(`SELECT pg_advisory_unlock(${LOCK})`, [app]).catch(() => {}))
      .then(() => void this.claims.delete(app));
  }
}
