import { Module, type DynamicModule } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { DataSource, type DataSourceOptions } from 'typeorm';
import { clientConfig, select, withConnection } from '#base/database';
import { UserError } from '#base/diagnostics';
import { AppEntity } from './app.entity.js';
import { Apps } from './apps.js';
import { Bundles, CATALOG_URL } from './bundles.js';
import { Catalog } from './migrations/001-catalog.js';
import { Roster } from './roster.js';
import { RunEvents } from './run-events.js';
import { RunHistory } from './run-history.js';
import { RunQueue } from './run-queue.js';
import { RunEntity } from './run.entity.js';
import { ScheduleEntity } from './schedule.entity.js';
import { Schedules } from './schedules.js';
import { Sessions } from './sessions.js';
import { TaskEntity } from './task.entity.js';
import { TerminalRuns } from './terminal-runs.js';
import { TokenEntity } from './token.entity.js';
import { Tokens } from './tokens.js';

const SCHEMA = 'dd_catalog';
const ENTITIES = [AppEntity, RunEntity, ScheduleEntity, TaskEntity, TokenEntity];
const MIGRATIONS = [Catalog];
const REPOSITORIES = [
  Apps,
  Bundles,
  Roster,
  RunEvents,
  RunHistory,
  RunQueue,
  Schedules,
  Sessions,
  TerminalRuns,
  Tokens,
];

/** Opens the catalog and migrates it, under a lock, since several processes may start at once. */
function openCatalog(url: string, options: DataSourceOptions): Promise<DataSource> {
  return withConnection(url, async (db) => {
    await db.query(
      `SELECT pg_advisory_lock(hashtext('deepdive catalog')); CREATE SCHEMA IF NOT EXISTS ${SCHEMA}`,
    );
    const applied = await select(db, `TABLE ${SCHEMA}.migrations`).catch(() => []);
    if (applied.length > MIGRATIONS.length) {
      throw new UserError('this catalog was written by a newer deepdive', {
        hint: 'upgrade deepdive-ts',
      });
    }
    const catalog = await new DataSource(options).initialize();
    if (applied.length < MIGRATIONS.length) await catalog.runMigrations();
    return catalog;
  });
}

@Module({})
export class CatalogModule {
  /** Unless it is `durable`, a commit does not wait for the disk: a local run keeps only history here. */
  static forRoot(url: string, { durable }: { durable: boolean }): DynamicModule {
    const config = clientConfig(url);
    if (!durable) config.options += ' -c synchronous_commit=off';
    return {
      module: CatalogModule,
      global: true,
      imports: [
        TypeOrmModule.forRootAsync({
          useFactory: () => ({
            type: 'postgres',
            extra: { ...config, max: durable ? 8 : 2 },
            schema: SCHEMA,
            entities: ENTITIES,
            migrations: MIGRATIONS,
            installExtensions: false,
            toRetry: () => false,
            // An idle connection that the server closes is replaced when it is next needed.
            poolErrorHandler: () => {},
          }),
          dataSourceFactory: (options) => openCatalog(url, options!),
        }),
        TypeOrmModule.forFeature(ENTITIES),
      ],
      providers: [...REPOSITORIES, { provide: CATALOG_URL, useValue: url }],
      exports: REPOSITORIES,
    };
  }
}
