export { EMBEDDED_CATALOG, resolveCatalogUrl } from './catalog-url.js';
export { Checkouts } from './checkouts.js';
export { FleetConfig, readFleetConfig } from './config.js';
export { FleetModule } from './fleet.module.js';
export { Heartbeat } from './heartbeat.js';
