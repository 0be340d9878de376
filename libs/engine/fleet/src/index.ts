export { EMBEDDED_CATALOG, resolveCatalogUrl } from './catalog-url.js';
export { Checkouts } from './checkouts.js';
export { FleetConfig, readFleetConfig } from './config.js';
export { processLogger } from './process-logger.js';
export { processModule, runWorker, serveUntilStopped } from './run-process.js';
