export { PipelineButton, taskPath } from './pipeline-links.js';
export { CancelButton, useStartRun } from './run-buttons.js';
export { RunLog } from './run-log.js';
export { StatusBadge, StatusIcon, STATUSES, type Status } from './status.js';
export { lengthOf, Took } from './took.js';
export {
  describeOrigin,
  describeProgress,
  describeTargets,
  firstLine,
  withoutPrefix,
} from './wording.js';
