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

/** The script that Node was asked to run, when that was under the runner or `deepdive env`. */
const program = Reflect.get(globalThis, Symbol.for('deepdive.program')) as Program | undefined;
// A script that takes only the annotator or the features from the kit prints its own rows.
const meantAsExtractor = program && IMPORTS_EXTRACTOR.test(readFileSync(program.file, 'utf8'));
if (meantAsExtractor) reserveStdout();

const definitions = new Map<unknown, Definition>();

/** Serves the extractor if, once the program has loaded, it turns out to be its default export. */
export function offer(extractor: unknown, definition: Definition): void {
  definitions.set(extractor, definition);
  if (program && definitions.size === 1) void launch(program);
}

async function launch({ file, entry }: Program): Promise<void> {
  // If it fails to load, Node reports that.
  const loading = import(pathToFileURL(entry).href) as Promise<{ default?: unknown }>;
  const exports = await loading.catch(() => undefined);
  const definition = definitions.get(exports?.default);
  if (definition) await serve(definition);
  if (exports && meantAsExtractor) {
    throw new Error(`${file} exports no extractor: write \`export default extractor(…)\``);
  }
}
