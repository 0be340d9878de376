export { weightQuery } from './conditions.js';
export { factorRows, splitDescription } from './factor-rows.js';
export { exportRows } from './export-rows.js';
export {
  createIndexes,
  dropSearch,
  dropUnwantedIndexes,
  missingIndexes,
  prepareSearch,
} from './indexes.js';
export { hasOneOf, keyOfRow } from './keys.js';
export { linksOf } from './links.js';
export { listRelations } from './list-relations.js';
export { findMarginals, marginalsOf } from './marginals.js';
export { groundedRules, inferTaskOf, isCategorical, upstreamOf, type App } from './model.js';
export { equalsTerm, seeksWords } from './parse-query.js';
export { readFacts } from './read-facts.js';
export { relatedTo, stepsTo, type Related } from './related.js';
export { relationNamed, variableNamed } from './relation-named.js';
export { isInteger, isText, textColumns } from './roles.js';
export { search } from './search.js';
export { inSnapshot } from './snapshot.js';
export { describeTables } from './tables.js';
export { placeTokens, type Tokenised } from './tokens.js';
export { readJudged, type JudgedFact } from './verdicts.js';
export { patternFor } from './words.js';
