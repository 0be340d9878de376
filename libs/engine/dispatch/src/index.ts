export { DispatchModule } from './dispatch.module.js';
export { RunLog } from './run-log.js';
export { RunService } from './run.service.js';
