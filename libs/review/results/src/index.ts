// The shapes of what search, explanations and evaluation give. The API's routes are built on them.
export * from './evaluation.js';
export * from './marks.js';
export * from './quality.js';
export * from './search.js';
export { text } from './text.js';
