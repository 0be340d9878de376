import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { TransformFailure } from 'esbuild';
import { cacheFolder, writeCacheFile } from '#base/installation';
import { KIT_URL } from './resolve-import.js';

/** The specifier of an `import` or `export … from`. Its range in the code includes the quotes. */
export interface Import {
  readonly specifier: string;
  readonly start: number;
  readonly end: number;
}

export interface StrippedModule {
  /** JavaScript, with a source map. */
  readonly code: string;
  /** Absent if the list may be incomplete: the code has `import(…)` or `import.meta`, say. */
  readonly imports?: readonly Import[];
}

// esbuild and acorn are loaded only on a cache miss, and by `require`, which bypasses our own hooks.
const require = createRequire(import.meta.url);
/** Part of each cache key, so that another Node or another version of this file compiles afresh. */
const COMPILER_VERSION = `${process.version}\n${readFileSync(new URL('strip-types.js', import.meta.url), 'utf8')}`;

/** Named after the source's URL, not its text, so that an edit replaces the file and adds none. */
export function cacheFileOf(url: string, extension: string): string {
  const hash = createHash('sha256').update(`${KIT_URL} ${url}`).digest('hex');
  return join(cacheFolder('typescript'), `${hash.slice(0, 16)}${extension}`);
}

/**
 * Compiles a TypeScript file, or takes the result from the cache if its text has not changed. The
 * cache saves each process 60 ms of CPU time, or 6 to 8% of a run of the spouse example.
 */
export async function stripTypes(url: string): Promise<StrippedModule> {
  const source = readFileSync(new URL(url), 'utf8');
  const [file, key] = [cacheFileOf(url, '.json'), `${COMPILER_VERSION}\n${url}\n${source}`];
  try {
    const kept = JSON.parse(readFileSync(file, 'utf8')) as StrippedModule & { key: string };
    if (kept.key === key) return kept;
  } catch {
    // The cache file is missing or damaged.
  }
  const code = await transform(source, url);
  const stripped = { code, imports: importsIn(code) };
  try {
    writeCacheFile(file, JSON.stringify({ ...stripped, key }));
  } catch {
    // The cache cannot be written, so the next process compiles the file again.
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
      // The code may run from a copy in the cache, and must still see the source's location.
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
    // The syntax may be newer than acorn. If it is wrong, Node reports that under the hooks.
    return undefined;
  }
}
