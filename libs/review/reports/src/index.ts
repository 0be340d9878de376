export { asMarkdown } from './as-markdown.js';
export { makeReport, makeReports } from './make-reports.js';
export type { Report } from './report.js';
export { parseParameters } from './snapshot-conf.js';
export {
  listSnapshots,
  pruneSnapshots,
  readSnapshot,
  readTrends,
  saveSnapshot,
} from './snapshots.js';
