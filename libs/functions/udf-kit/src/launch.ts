import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { serve, type Definition } from './serve.js';
import { reserveStdout } from './standard-streams.js';

const IMPORTS_EXTRACTOR = /^import\s*\{[^}]*\bextractor\b[^}]*\}\s*from\s*['"]deepdive-ts\/udf/m;

interface Program {
  readonly file: string;
  /** The file that Node runs for it, which may be a copy without types. */
  readonly entry: string;
}

/**
 * The script that Node was asked to run. The runner's preload sets it, and so it is absent outside
 * a run or `deepdive env`.
 */
const program = Reflect.get(globalThis, Symbol.for('deepdive.program')) as Program | undefined;
// In an extractor, `console.log` must go to stderr from the script's first line, which is before it
// calls `extractor`. A script that imports only the annotator or the features prints its own rows,
// and must keep stdout. A module cannot see which of its exports were imported, so this looks at
// the script's text. If the pattern misses, as for `import * as kit`, the extractor still runs, but
// what it logs while loading is taken for output.
const meantAsExtractor = program && IMPORTS_EXTRACTOR.test(readFileSync(program.file, 'utf8'));
if (meantAsExtractor) reserveStdout();

const definitions = new Map<unknown, Definition>();

/** Records an extractor. Once the script has loaded, the one that is its default export is run. */
export function registerExtractor(extractor: unknown, definition: Definition): void {
  definitions.set(extractor, definition);
  if (program && definitions.size === 1) void launch(program);
}

async function launch({ file, entry }: Program): Promise<void> {
  // Node is already loading the script, so this only waits for its exports. If loading fails, Node
  // reports the error.
  const loading = import(pathToFileURL(entry).href) as Promise<{ default?: unknown }>;
  const exports = await loading.catch(() => undefined);
  const definition = definitions.get(exports?.default);
  if (definition) await serve(definition);
  if (exports && meantAsExtractor) {
    throw new Error(`${file} exports no extractor: write \`export default extractor(…)\``);
  }
}
