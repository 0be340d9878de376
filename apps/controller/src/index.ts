export { ControllerModule } from './controller.module.js';
export type { RunObserver } from './run-observer.js';
export { RunService, type RunRequest } from './run.service.js';
