import { EMBEDDED_CATALOG, readFleetConfig, type FleetConfig } from '#engine/fleet';
import { InferenceWorkerModule } from '#engine/inference-worker';
import { WorkerModule } from '#engine/worker';
import { runController, type ControllerOptions } from '#http/controller';

/** A fleet's settings, with the catalog on the embedded server unless the environment names one. */
export const readStandaloneConfig = (): Promise<FleetConfig> =>
  readFleetConfig({ DEEPDIVE_CATALOG_URL: EMBEDDED_CATALOG });

/** Runs a controller and both workers in this process. */
export const runStandalone = (config: FleetConfig, options?: ControllerOptions): Promise<void> =>
  runController(config, { ...options, workers: [WorkerModule, InferenceWorkerModule] });
