import { Module, type DynamicModule } from '@nestjs/common';
import { Apps, Bundles, CatalogModule, Roster } from '#engine/catalog';
import { JobsModule, type Backend } from '#engine/jobs';
import { Checkouts } from './checkouts.js';
import { FleetConfig } from './config.js';
import { FleetSite } from './fleet-site.js';
import { Heartbeat } from './heartbeat.js';

/** What every process of a fleet stands on: the catalog, the queue, and copies of apps. */
@Module({})
export class FleetModule {
  static forRoot(config: FleetConfig): DynamicModule {
    const { catalogUrl, redisUrl } = config;
    const backend: Backend = redisUrl
      ? { kind: 'redis', url: redisUrl }
      : { kind: 'postgres', url: catalogUrl, schema: 'dd_fleet_queue' };
    return {
      module: FleetModule,
      global: true,
      imports: [
        CatalogModule.forRoot(catalogUrl, { durable: true }),
        JobsModule.forRoot(backend, {
          inject: [FleetConfig, Checkouts, Apps, Bundles, Roster],
          useFactory: (...parts: ConstructorParameters<typeof FleetSite>) =>
            new FleetSite(...parts),
        }),
      ],
      providers: [{ provide: FleetConfig, useValue: config }, Checkouts, Heartbeat],
      exports: [FleetConfig, Checkouts, Heartbeat],
    };
  }
}
