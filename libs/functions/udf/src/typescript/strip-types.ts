import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { TransformFailure } from 'esbuild';
import { cacheFolder, writeCacheFile } from '#base/installation';
import { KIT_URL } from './resolve-import.js';

/** A module's name in an `import` or `export … from`, and where it stands with its quotes. */
export interface Import {
  readonly specifier: string;
  readonly start: number;
  readonly end: number;
}

export interface StrippedModule {
  /** JavaScript, with a source map. */
  readonly code: string;
  /** Absent if it may ask the module loader for more as it runs. */
  readonly imports?: readonly Import[];
}

// Importing esbuild instead would go through the hooks, and take twice as long.
const require = createRequire(import.meta.url);
/** What else the result depends on. */
const RECIPE = `${process.version}\n${readFileSync(new URL('strip-types.js', import.meta.url), 'utf8')}`;

/** The same for each version of a file, so that editing does not fill the cache. */
export function cacheFileOf(url: string, ending: string): string {
  // By FNV-1a, as node:crypto is slow to load.
  let hash = 0xcbf29ce484222325n;
  for (const byte of Buffer.from(`${KIT_URL} ${url}`)) {
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  }
  return join(cacheFolder('typescript'), `${hash.toString(16)}${ending}`);
}

/** From the cache if the file's text is as it was. */
export async function stripTypes(url: string): Promise<StrippedModule> {
  const source = readFileSync(new URL(url), 'utf8');
  const [file, key] = [cacheFileOf(url, '.json'), `${RECIPE}\n${url}\n${source}`];
  try {
    const kept = JSON.parse(readFileSync(file, 'utf8')) as StrippedModule & { key: string };
    if (kept.key === key) return kept;
  } catch {
    // It is not there, or is broken.
  }
  const code = await transform(source, url);
  const stripped = { code, imports: importsIn(code) };
  try {
    writeCacheFile(file, JSON.stringify({ ...stripped, key }));
  } catch {
    // It is stripped again next time.
  }
  return stripped;
}

async function transform(source: string, url: string): Promise<string> {
  const esbuild = require('esbuild') as typeof import('esbuild');
  const path = fileURLToPath(url);
  try {
    const { code } = await esbuild.transform(source, {
      loader: 'ts',
      target: `node${process.versions.node}`,
      sourcefile: url,
      sourcemap: 'inline',
      sourcesContent: false,
      // The code may run from the cache.
      define: {
        'import.meta.url': JSON.stringify(url),
        'import.meta.filename': JSON.stringify(path),
        'import.meta.dirname': JSON.stringify(dirname(path)),
      },
    });
    return code;
  } catch (error) {
    const { text, location } = (error as Partial<TransformFailure>).errors?.[0] ?? {};
    if (!location) throw error;
    const place = `${relative('.', path)}:${location.line}:${location.column + 1}`;
    const caret = `${' '.repeat(location.column)}^`;
    // eslint-disable-next-line preserve-caught-error -- esbuild's own error only says it again
    throw new SyntaxError(`${place}: ${text}\n${location.lineText}\n${caret}`);
  }
}

function importsIn(code: string): Import[] | undefined {
  if (/\bimport[(.]/.test(code)) return undefined;
  const { parse } = require('acorn') as typeof import('acorn');
  try {
    return parse(code, { ecmaVersion: 'latest', sourceType: 'module' }).body.flatMap((node) => {
      if (!('source' in node) || !node.source) return [];
      const { value, start, end } = node.source;
      return [{ specifier: value as string, start, end }];
    });
  } catch {
    // Node knows best what is wrong with it, if anything is.
    return undefined;
  }
}
