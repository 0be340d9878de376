export { appEnvironment, processCount } from './app-environment.js';
export { findAppFolder, requireAppFolder } from './app-folder.js';
export { compileApp } from './compile-app.js';
export {
  configuredUrl,
  databaseUrl,
  hasEmbeddedDatabase,
  isEmbeddedDatabaseOf,
  settleIdentity,
} from './database-url.js';
export {
  hasLabelsCopy,
  LABEL_TABLES,
  readLabelsCopy,
  writeLabelsCopy,
  type LabelsCopy,
} from './labels-copy.js';
export { findInputs } from './inputs.js';
export { planApp, tasksNamed, type PlannedApp } from './plan-app.js';
export { readSettings } from './settings.js';
export { keepExtraSettings } from './extra-settings.js';
export {
  checkBundle,
  describeFile,
  isInputData,
  listFiles,
  sha256Of,
  type Bundle,
  type BundleFile,
} from './bundle.js';
export { packApp } from './pack-app.js';
export { parseHocon } from './hocon.js';
export {
  DEFAULT_SNAPSHOT_CONF,
  isReportProgram,
  listReports,
  REPORTS_FOLDER,
  TEMPLATES_FOLDER,
} from './report-files.js';
export { savePlots } from './save-plots.js';
