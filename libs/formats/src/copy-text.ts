/**
 * Rows in PostgreSQL's COPY text format, as UTF-8: the one form in which rows move between the
 * database, files and UDFs. A producer in this lib ends each chunk at the end of a row; a consumer
 * accepts chunks cut anywhere.
 */
export type CopyText = AsyncIterable<Buffer>;
