import { Module, type DynamicModule } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { DataSource, type DataSourceOptions } from 'typeorm';
import { clientConfig } from '#database';
import { RunsAndTasks } from './migrations/001-runs-and-tasks.js';
import { RunHistory } from './run-history.js';
import { RunEntity } from './run.entity.js';
import { TaskEntity } from './task.entity.js';

const SCHEMA = 'dd_catalog';
const ENTITIES = [RunEntity, TaskEntity];

async function openCatalog(options?: DataSourceOptions): Promise<DataSource> {
  const catalog = await new DataSource(options!).initialize();
  await catalog.query(`CREATE SCHEMA IF NOT EXISTS ${SCHEMA}`);
  await catalog.runMigrations();
  return catalog;
}

@Module({})
export class CatalogModule {
  static forRoot(url: string): DynamicModule {
    return {
      module: CatalogModule,
      global: true,
      imports: [
        TypeOrmModule.forRootAsync({
          useFactory: () => ({
            type: 'postgres',
            extra: { ...clientConfig(url), max: 3 },
            schema: SCHEMA,
            entities: ENTITIES,
            migrations: [RunsAndTasks],
            installExtensions: false,
            toRetry: () => false,
          }),
          dataSourceFactory: openCatalog,
        }),
        TypeOrmModule.forFeature(ENTITIES),
      ],
      providers: [RunHistory],
      exports: [RunHistory],
    };
  }
}
