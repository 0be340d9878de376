export { columnDefinitions, columnList, queryColumns, tableColumns } from './columns.js';
export {
  clientConfig,
  connect,
  hidePassword,
  sqlState,
  withConnection,
  type Connection,
} from './connect.js';
export { copyIn, copyOut, copyStatement } from './copy.js';
export { embeddedUrl, isEmbeddedServerRunning, stopEmbeddedServer } from './embedded/server.js';
export { select, transaction } from './statements.js';
