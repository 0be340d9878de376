export { columnDefinitions, columnList, queryColumns, tableColumns } from './columns.js';
export {
  cancelStatement,
  clientConfig,
  connect,
  hidePassword,
  sqlState,
  withConnection,
  type Connection,
} from './connect.js';
export { ConnectionPool } from './connection-pool.js';
export { copyFailure, copyIn, copyOut, copyStatement } from './copy.js';
export { embeddedUrl, isEmbeddedServerRunning, stopEmbeddedServer } from './embedded/server.js';
export { hideSecrets, isOutage } from './outages.js';
export { runSqlScript } from './sql-script.js';
export { StatementSplitter } from './statement-splitter.js';
export { forRule, isCausedBySql, select, selectOften, transaction } from './statements.js';
export {
  createSchema,
  hasSchema,
  storedVersion,
  type VersionedSchema,
} from './versioned-schema.js';
