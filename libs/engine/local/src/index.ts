export { startLocalEngine, type LocalEngine } from './local-engine.js';
