export { annotate, type AnnotateOptions } from './annotate.js';
export { CoreNlpClient } from './corenlp/client.js';
export { installCoreNlp, installedJars } from './corenlp/install.js';
export { parseTsj } from './corenlp/parse-tsj.js';
export { sentencesTsj } from './corenlp/sentences-tsj.js';
export { startServer, stopServer } from './corenlp/server.js';
export { uniquePort } from './corenlp/settings.js';
export type { Sentence } from './sentence.js';
