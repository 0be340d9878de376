export const LONGEST_ROW_BYTES = 64 * 1024 * 1024;
export const LONGEST_ROW = '64 MiB';
export const DEEPEST_JSON = 1000;
/** PostgreSQL's own limit. */
export const MOST_ARRAY_DIMENSIONS = 6;
/** A PostgreSQL table has at most 1,600 columns, but a file may have others that are left out. */
export const MOST_FIELDS = 16384;
