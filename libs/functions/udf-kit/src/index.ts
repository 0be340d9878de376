// The TypeScript kit, which apps import as `deepdive-ts/udf`.
export type { Sentence } from '#functions/nlp';
export { annotate } from './annotate.js';
export type { Columns, ColumnType, InputRow, Json, OutputRow } from './columns.js';
export { extractor, type Extractor } from './extractor.js';
export { dependencyPath, type DependencyEdge } from './features/dependency-path.js';
export { loadDictionary, type Dictionaries } from './features/dictionaries.js';
export {
  mentionFeatures,
  relationFeatures,
  type FeatureOptions,
} from './features/generic-features.js';
export type { MarkedSentence, Span } from './features/marked-sentence.js';
