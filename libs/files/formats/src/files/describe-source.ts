import type { RowFormat } from '../row-format.js';

const FORMATS: Readonly<Record<string, RowFormat | 'sql'>> = {
  tsj: 'tsj',
  tsv: 'tsv',
  csv: 'csv',
  sql: 'sql',
  json: 'json',
  jsonl: 'json',
  ndjson: 'json',
};

export interface SourceDescription {
  readonly format?: RowFormat | 'sql';
  readonly compression?: 'gzip' | 'bzip2';
  /** Whether it is a script that prints the rows. */
  readonly script: boolean;
}

/** What a file's name says of it. */
export function describeSource(path: string): SourceDescription {
  const [, extension, wrapping] = /(?:\.(\w+?))??(?:\.(gz|bz2|sh))?$/.exec(path.toLowerCase())!;
  return {
    format: Object.hasOwn(FORMATS, extension) ? FORMATS[extension] : undefined,
    compression: wrapping === 'gz' ? 'gzip' : wrapping === 'bz2' ? 'bzip2' : undefined,
    script: wrapping === 'sh',
  };
}
