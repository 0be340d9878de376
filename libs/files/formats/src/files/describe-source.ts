import { FORMAT_NAMES, formatNamed, type FormatName } from '../registry.js';

export interface SourceDescription {
  readonly format?: FormatName;
  readonly compression?: 'gzip' | 'bzip2';
  /** Whether it is a script that prints the rows. */
  readonly script: boolean;
}

/** What a file's name says of it. */
export function describeSource(path: string): SourceDescription {
  const [, ending, wrapping] = /(?:\.(\w+?))??(?:\.(gz|bz2|sh))?$/.exec(path.toLowerCase())!;
  return {
    format: FORMAT_NAMES.find((name) => formatNamed(name).endings.some((own) => own === ending)),
    compression: wrapping === 'gz' ? 'gzip' : wrapping === 'bz2' ? 'bzip2' : undefined,
    script: wrapping === 'sh',
  };
}

/** Every ending that names a format, such as `.tsv` and `.tsv.gz`, in order of preference. */
export const SOURCE_ENDINGS = FORMAT_NAMES.flatMap((name) => formatNamed(name).endings).flatMap(
  (ending) => ['', '.bz2', '.gz', '.sh'].map((wrapping) => `.${ending}${wrapping}`),
);
