import { existsSync } from 'node:fs';
import { UserError } from '#base/diagnostics';
import { readText } from '#files/formats';
import { privateFile, writePrivateFile } from './app-folder.js';

const FILE = 'labels.json';
const VERSION = 1;

export const LABEL_TABLES = ['labels', 'samples', 'items', 'agreed'];

/** The labels and samples of an app's embedded database, as its folder keeps them. */
export interface LabelsCopy {
  readonly savedAt: string;
  /** The rows of each table of the schema `dd_labelling`. */
  readonly tables: Readonly<Record<string, readonly Readonly<Record<string, unknown>>[]>>;
  /** The ids of the labels and samples that were in an earlier copy, and are gone or changed. */
  readonly dropped: readonly string[];
}

export const hasLabelsCopy = (folder: string): boolean => existsSync(privateFile(folder, FILE));

export function readLabelsCopy(folder: string): LabelsCopy | undefined {
  const file = privateFile(folder, FILE);
  const text = readText(file);
  if (text === undefined) return undefined;
  let copy: Partial<LabelsCopy & { version: number }> | null = null;
  try {
    copy = JSON.parse(text) as Partial<LabelsCopy> | null;
  } catch {
    // It is reported as damaged below.
  }
  const { version = 0, savedAt, tables, dropped = [] } = copy ?? {};
  if (version > VERSION)
    throw new UserError(`${file} was written by a newer deepdive`, { hint: 'upgrade deepdive-ts' });
  const isWhole = tables && LABEL_TABLES.every((table) => Array.isArray(tables[table]));
  if (savedAt && isWhole) return { savedAt, tables, dropped };
  throw new UserError(`${file} is damaged`, {
    hint: "restore it, or delete it to have it made again from the app's embedded database",
  });
}

export function writeLabelsCopy(folder: string, copy: LabelsCopy): void {
  writePrivateFile(folder, FILE, { version: VERSION, ...copy });
}
