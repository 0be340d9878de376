import { statSync } from 'node:fs';
import { importCandidates } from './import-candidates.js';

export const KIT_NAME = 'deepdive-ts/udf';
/** The kit as scripts/bundle-udf-runtime.js joins it. */
export const KIT_URL = new URL('../../../udf-kit/bundle/index.js', import.meta.url).href;

export function isTypeScript(url: string): boolean {
  return /^file:.*\.m?ts$/.test(url);
}

/** A relative import with the ending of the file that it means, if there is such a file. */
export function withEnding(specifier: string, parentUrl: string): string {
  const exists = (candidate: string): boolean | undefined =>
    statSync(new URL(candidate, parentUrl), { throwIfNoEntry: false })?.isFile();
  return importCandidates(specifier).find(exists) ?? specifier;
}
