export { prepareInputLoad } from './load-input.js';
export { loadSource } from './load-source.js';
export { defaultInput, loadSources, runInitScript, type ManualLoad } from './manual-load.js';
export type { Source } from './source.js';
