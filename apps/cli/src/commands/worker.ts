import type { Command } from 'commander';
import { runWorker } from '#engine/fleet';
import { WorkerModule } from '#engine/worker';

export function define(command: Command): void {
  command
    .description(
      'Runs loads, UDFs and SQL for a controller, until SIGTERM lets it finish. It is set by DEEPDIVE_CATALOG_URL, DEEPDIVE_REDIS_URL, DEEPDIVE_NUM_PROCESSES and DEEPDIVE_WORKER_TAGS.',
    )
    .action(() => runWorker(WorkerModule));
}
