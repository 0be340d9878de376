/** `json` is JSON lines: one object a row. */
export type RowFormat = 'tsj' | 'tsv' | 'csv' | 'json';
