import type { Command } from 'commander';
import { readFleetConfig } from '#engine/fleet';
import { runController } from '#http/controller';

export function define(command: Command): void {
  command
    .description(
      'Takes submitted runs, keeps schedules and serves the API. It is set by DEEPDIVE_CATALOG_URL, DEEPDIVE_REDIS_URL, DEEPDIVE_HOST and DEEPDIVE_PORT.',
    )
    .action(async () => runController(await readFleetConfig()));
}
