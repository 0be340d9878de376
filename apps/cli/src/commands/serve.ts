import type { Command } from 'commander';
import { EMBEDDED_CATALOG, readFleetConfig } from '#fleet';
import { runProcess } from '../fleet/start-process.js';

export function define(command: Command): void {
  command
    .description('Runs a controller and both workers in one process, on the embedded database.')
    .action(async () => {
      const config = await readFleetConfig({ DEEPDIVE_CATALOG_URL: EMBEDDED_CATALOG });
      await runProcess(config, { controller: true, worker: true, inference: true });
    });
}
