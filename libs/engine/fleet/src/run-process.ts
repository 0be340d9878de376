import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  Logger,
  Module,
  type DynamicModule,
  type INestApplicationContext,
  type Type,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { withConnection } from '#base/database';
import { interruptibly } from '#base/terminal';
import { JobServer, Site } from '#engine/jobs';
import { readFleetConfig, type FleetConfig } from './config.js';
import { FleetModule } from './fleet.module.js';
import { Heartbeat } from './heartbeat.js';
import { processLogger } from './process-logger.js';

@Module({})
class ProcessModule {}

/** The root module of a fleet's process that is made of `modules`. */
export async function processModule(
  config: FleetConfig,
  modules: readonly Type[],
): Promise<DynamicModule> {
  // The queue may be in the catalog's database, which must then exist before the queue connects.
  await withConnection(config.catalogUrl, async () => {});
  return { module: ProcessModule, imports: [FleetModule.forRoot(config), ...modules] };
}

/** Resolves so many seconds after the last job has ended. */
async function idleFor(server: JobServer, seconds: number): Promise<void> {
  do await sleep(100);
  while (server.busy > 0);
  await sleep(1000 * seconds);
}

/** Keeps a started process up until a signal, lets it finish the jobs that it has, and exits. */
export async function serveUntilStopped(
  nest: INestApplicationContext,
  { isWorker, onReady }: { isWorker: boolean; onReady?: () => Promise<void> | undefined },
): Promise<void> {
  const logger = new Logger('Process');
  const site = nest.get(Site);
  await interruptibly(async (signal) => {
    if (isWorker) {
      await nest.get(Heartbeat).start();
      logger.log({ event: 'ready', worker: site.worker.id });
    }
    await onReady?.();
    if (!signal.aborted) await once(signal, 'abort');
    logger.log({ event: 'draining' });
    // While Redis is down, BullMQ never finishes closing. So we wait only a while, and leave the
    // clearing up to the other processes.
    await Promise.race([nest.close(), idleFor(nest.get(JobServer), site.lease / 2)]);
  });
  logger.log({ event: 'stopped' });
  process.exit(0);
}

/** Runs a worker of either kind, with the settings in the environment. */
export async function runWorker(module: Type): Promise<void> {
  const root = await processModule(await readFleetConfig(), [module]);
  const options = { logger: processLogger(), abortOnError: false };
  await serveUntilStopped(await NestFactory.createApplicationContext(root, options), {
    isWorker: true,
  });
}
