import { statSync } from 'node:fs';
import { importCandidates } from './import-candidates.js';

export const KIT_NAME = 'deepdive-ts/udf';
/**
 * The kit, as scripts/bundle-udf-runtime.js bundles it. That saves each process 23 ms of CPU time,
 * or 100 ms if it uses the annotator: about 5% of a run of the spouse example.
 */
export const KIT_URL = new URL('../../../udf-kit/bundle/index.js', import.meta.url).href;

export function isTypeScript(url: string): boolean {
  return /^file:.*\.m?ts$/.test(url);
}

/** Completes a relative import such as `./a` to the file that it means, if there is one. */
export function withExtension(specifier: string, parentUrl: string): string {
  const exists = (candidate: string): boolean | undefined =>
    statSync(new URL(candidate, parentUrl), { throwIfNoEntry: false })?.isFile();
  return importCandidates(specifier).find(exists) ?? specifier;
}
