import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import {
  Logger,
  type DynamicModule,
  type INestApplicationContext,
  type Type,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { describeError, UserError } from '#base/diagnostics';
import { Tokens } from '#engine/catalog';
import { processLogger, processModule, serveUntilStopped, type FleetConfig } from '#engine/fleet';
import { readOwnerAccess, writeOwnerAccess, type OwnController } from '#http/owner-access';
import { adminPages } from './api/admin-pages.js';
import { ControllerModule } from './controller.module.js';

export interface ControllerOptions {
  /** The modules of the workers that run in the controller's own process. */
  readonly workers?: readonly Type[];
  /** Log only problems, and in plain text instead of JSON. */
  readonly quiet?: boolean;
  /** If the configured port is in use, listen on a free one. */
  readonly anyPort?: boolean;
  readonly onReady?: (controller: OwnController) => Promise<void>;
}

async function listen(
  module: DynamicModule,
  config: FleetConfig,
  { quiet, anyPort }: ControllerOptions,
): Promise<[INestApplicationContext, OwnController]> {
  const adapter = new ExpressAdapter();
  adapter.disable('x-powered-by');
  adapter.use(adminPages());
  const options = {
    logger: processLogger(quiet),
    abortOnError: false,
    bodyParser: false,
    forceCloseConnections: true,
  };
  const nest = await NestFactory.create(module, adapter, options);
  // No request timeout, because a corpus may take long to upload.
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
  // Removes the pid on exit. A later process could reuse it, and be mistaken for this controller.
  server.on('close', () => writeOwnerAccess(port, access));
  new Logger('Process').log({ event: 'listening', url });
  return [nest, access];
}

/** Serves the API and drives runs, until a signal. */
export async function runController(
  settings: FleetConfig,
  options: ControllerOptions = {},
): Promise<void> {
  const { workers = [], onReady } = options;
  const config = { ...settings, standalone: workers.length > 0 };
  const root = await processModule(config, [ControllerModule, ...workers]);
  const [nest, controller] = await listen(root, config, options);
  await serveUntilStopped(nest, {
    isWorker: config.standalone,
    onReady: () => onReady?.(controller),
  });
}
