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
export { linksOf } from './links.js';
export { groundedRules, inferTaskOf, type App } from './model.js';
export { equalsTerm, seeksWords } from './parse-query.js';
export { readFacts } from './read-facts.js';
export { relatedTo, stepsTo, type Related } from './related.js';
export { variableNamed } from './relation-named.js';
export { isInteger, isText, kindOf, textColumns } from './roles.js';
export { search } from './search.js';
export { inSnapshot } from './snapshot.js';
export { describeTables, hasColumns, typeOf, type StoredTable } from './tables.js';
export { alignTokens, joinTokens } from './tokens.js';
