import type { Command } from 'commander';
import { runWorker } from '#engine/fleet';
import { InferenceWorkerModule } from '#engine/inference-worker';

export function define(command: Command): void {
  command
    .description(
      'Learns and infers for a controller, until SIGTERM lets it finish. It is set by DEEPDIVE_CATALOG_URL, DEEPDIVE_REDIS_URL and DEEPDIVE_NUM_PROCESSES.',
    )
    .action(() => runWorker(InferenceWorkerModule));
}
