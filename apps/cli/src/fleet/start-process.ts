import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { Logger, Module, type DynamicModule, type INestApplicationContext } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Tokens } from '#catalog';
import { withConnection } from '#database';
import { describeError, UserError } from '#diagnostics';
import { FleetModule, Heartbeat, type FleetConfig } from '#fleet';
import { JobServer, Site } from '#queue';
import { loadFleetController } from '../../../controller/src/index.js';
import { InferenceWorkerModule } from '../../../inference-worker/src/index.js';
import { WorkerModule } from '../../../worker/src/index.js';
import { interruptibly } from '../running/interruption.js';
import { readOwnerAccess, writeOwnerAccess, type OwnController } from './owner-access.js';
import { processLogger } from './process-logger.js';

export interface Roles {
  readonly controller?: boolean;
  readonly worker?: boolean;
  readonly inference?: boolean;
}

/** How a process behaves that a person, and not a service manager, has started. */
export interface Manner {
  /** It logs only what goes wrong. */
  readonly quiet?: boolean;
  /** If its port is taken, it takes a free one. */
  readonly anyPort?: boolean;
  readonly onReady?: (controller: OwnController | undefined) => Promise<void>;
}

@Module({})
class ProcessModule {}

async function listen(
  module: DynamicModule,
  config: FleetConfig,
  { quiet, anyPort }: Manner,
): Promise<[INestApplicationContext, OwnController]> {
  const { ExpressAdapter } = await import('@nestjs/platform-express');
  const adapter = new ExpressAdapter();
  adapter.disable('x-powered-by');
  adapter.use((await loadFleetController()).adminPages());
  const options = {
    logger: processLogger(quiet),
    abortOnError: false,
    bodyParser: false,
    forceCloseConnections: true,
  };
  const nest = await NestFactory.create(module, adapter, options);
  // A corpus may take long to send.
  const server = Object.assign(nest.getHttpServer(), {
    requestTimeout: 0,
  });
  await nest.init();
  const listenOn = (port: number): Promise<unknown> =>
    once(server.listen(port, config.host), 'listening');
  await listenOn(config.port)
    .catch((cause: NodeJS.ErrnoException) => {
      if (anyPort && cause.code === 'EADDRINUSE') return listenOn(0);
      throw cause;
    })
    .catch((cause: unknown) => {
      const hint = 'choose another with DEEPDIVE_PORT or DEEPDIVE_HOST';
      throw new UserError(
        `cannot listen on ${config.host}:${config.port}: ${describeError(cause)}`,
        {
          hint,
        },
      );
    });
  const { address, port } = server.address() as AddressInfo;
  const host = ['0.0.0.0', '::'].includes(address) ? '127.0.0.1' : address;
  const url = `http://${host.includes(':') ? `[${host}]` : host}:${port}`;
  const tokens = nest.get(Tokens);
  const kept = readOwnerAccess(port)?.token;
  const token =
    kept && (await tokens.find(kept)) ? kept : (await tokens.create('operator', 'owner')).token;
  const access = { url, token, embedded: config.embedded, standalone: config.standalone ?? false };
  writeOwnerAccess(port, { ...access, pid: process.pid });
  // Another process may get the same pid, and another server the same port.
  server.on('close', () => writeOwnerAccess(port, access));
  new Logger('Process').log({ event: 'listening', url });
  return [nest, access];
}

/** Resolves so many seconds after the last job has ended. */
async function idleFor(server: JobServer, seconds: number): Promise<void> {
  do await sleep(100);
  while (server.busy > 0);
  await sleep(1000 * seconds);
}

/** Runs a process of the fleet until a signal, and then lets it finish the jobs that it has. */
export async function runProcess(
  settings: FleetConfig,
  roles: Roles,
  manner: Manner = {},
): Promise<void> {
  const config = { ...settings, standalone: roles.controller && roles.worker };
  // The queue may be in the catalog's database, which must then be there before it connects.
  await withConnection(config.catalogUrl, async () => {});
  const imports = [
    FleetModule.forRoot(config),
    ...(roles.controller ? [(await loadFleetController()).FleetControllerModule] : []),
    ...(roles.worker ? [WorkerModule] : []),
    ...(roles.inference ? [InferenceWorkerModule] : []),
  ];
  const module = { module: ProcessModule, imports };
  const [nest, controller] = roles.controller
    ? await listen(module, config, manner)
    : [
        await NestFactory.createApplicationContext(module, {
          logger: processLogger(),
          abortOnError: false,
        }),
      ];
  const logger = new Logger('Process');
  await interruptibly(async (signal) => {
    if (roles.worker || roles.inference) {
      await nest.get(Heartbeat).start();
      logger.log({ event: 'ready', worker: nest.get(Site).worker.id });
    }
    await manner.onReady?.(controller);
    if (!signal.aborted) await once(signal, 'abort');
    logger.log({ event: 'draining' });
    // BullMQ does not close until it reaches Redis again. What we leave behind, others clear up.
    const patience = idleFor(nest.get(JobServer), config.leaseSeconds / 2);
    await Promise.race([nest.close(), patience]);
  });
  logger.log({ event: 'stopped' });
  process.exit(0);
}
