export { ControllerModule } from './controller.module.js';
export { RunLog } from './fleet/run-log.js';
export { RunService } from './run.service.js';

/** Apart, so that a local run does not load the HTTP server. */
export const loadFleetController = (): Promise<typeof import('./fleet-controller.module.js')> =>
  import('./fleet-controller.module.js');
