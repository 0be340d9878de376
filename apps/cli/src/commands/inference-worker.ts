import type { Command } from 'commander';
import { readFleetConfig } from '#fleet';
import { runProcess } from '../fleet/start-process.js';

export function define(command: Command): void {
  command
    .description(
      'Learns and infers for a controller, until SIGTERM lets it finish. It is set by DEEPDIVE_CATALOG_URL, DEEPDIVE_REDIS_URL and DEEPDIVE_NUM_PROCESSES.',
    )
    .action(async () => runProcess(await readFleetConfig(), { inference: true }));
}
