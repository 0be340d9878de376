import { rmSync } from 'node:fs';
import { privateFile, writePrivateFile } from './app-folder.js';
import { readText } from '#files/formats';

export const EXTRA_SETTINGS_FILE = 'extra-settings.json';

/**
 * DEEPDIVE_CONFIG_EXTRA. If it is not set, its value at the last `deepdive compile` applies, as in
 * DeepDive.
 */
export function extraSettings(folder: string): string {
  const kept = (): string =>
    JSON.parse(readText(privateFile(folder, EXTRA_SETTINGS_FILE)) ?? '""') as string;
  return process.env.DEEPDIVE_CONFIG_EXTRA ?? kept();
}

/** Says whether there was anything to keep. */
export function keepExtraSettings(folder: string): boolean {
  const text = process.env.DEEPDIVE_CONFIG_EXTRA;
  if (text) writePrivateFile(folder, EXTRA_SETTINGS_FILE, text);
  else rmSync(privateFile(folder, EXTRA_SETTINGS_FILE), { force: true });
  return Boolean(text);
}
