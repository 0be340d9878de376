export { annotate, type AnnotateOptions } from './annotate.js';
export type { Sentence } from './sentence.js';
