export { isSql, loadSource, type LoadContext, type Source } from './load-source.js';
