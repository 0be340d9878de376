export { LabelBadge, RelatedLinks, RuleCode, Value, VerdictBadge } from './fact-parts.js';
export { PassageText } from './passage-text.js';
export { factPath, keyIn, searchPath } from './paths.js';
export { VERDICTS } from './verdicts.js';
