import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readText } from '#files/formats';
import type { RelationRuntime } from './runtime.js';

/** A reasoner's program and the files that it includes or loads, relative to the app. */
function reasonerFiles(path: string, folder: string): { files: string[]; missing: string[] } {
  if (!existsSync(join(folder, path))) return { files: [], missing: [path] };
  const files = new Set([join(path)]);
  for (const file of files) {
    for (const [, name] of (readText(join(folder, file)) ?? '').matchAll(
      /(?:#include|loadRealMatrix\s*\()\s*"([^"]+)"/g,
    )) {
      if (existsSync(join(folder, dirname(file), name))) files.add(join(dirname(file), name));
    }
  }
  return { files: [...files], missing: [] };
}

/** The runtime of a solver, which is loaded only when one of its programs runs. */
export function reasoner(
  endings: readonly string[],
  load: () => Promise<{ runStep: RelationRuntime['run'] }>,
): RelationRuntime {
  return {
    takes: 'relations',
    endings,
    files: reasonerFiles,
    async *run(step) {
      yield* (await load()).runStep(step);
    },
  };
}
