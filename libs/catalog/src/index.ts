export { CatalogModule } from './catalog.module.js';
export { RunHistory } from './run-history.js';
export type { RunEntity, RunStatus } from './run.entity.js';
