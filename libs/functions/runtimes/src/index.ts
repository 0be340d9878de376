export { runtimeNamed, RUNTIMES } from './registry.js';
export type { RowCall, RowOrigins } from './runtime.js';
