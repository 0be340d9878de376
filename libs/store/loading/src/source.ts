import { describeSource, type FormatName } from '#files/formats';
import type { ReadSettings } from '#language/plan';

export interface Source {
  /** A file, a folder of text files, or a script whose output is loaded. */
  readonly path: string;
  /** Its name in messages. */
  readonly name: string;
  readonly settings: Omit<ReadSettings, 'format'> & { format?: FormatName };
}

/** The format that the settings name, or else the one that the file's ending does. */
export function formatOf({ path, settings }: Source): FormatName | undefined {
  return settings.format ?? describeSource(path).format;
}
