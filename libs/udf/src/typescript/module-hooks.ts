// Node's module hooks for users' scripts. They run in a thread of their own.
import { readFileSync, statSync } from 'node:fs';
import { createRequire, type InitializeHook, type LoadHook, type ResolveHook } from 'node:module';
import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { TransformFailure } from 'esbuild';
import { importCandidates } from './import-candidates.js';

let kit: string;

export const initialize: InitializeHook<string> = (kitUrl) => {
  kit = kitUrl;
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  if (specifier === 'deepdive-ts/udf') return { url: kit, format: 'module', shortCircuit: true };
  const { parentURL = '' } = context;
  if (!specifier.startsWith('.') || !isTypeScript(parentURL)) return next(specifier, context);
  const exists = (candidate: string): boolean | undefined =>
    statSync(new URL(candidate, parentURL), { throwIfNoEntry: false })?.isFile();
  const resolved = await next(importCandidates(specifier).find(exists) ?? specifier, context);
  const isJson = resolved.url.endsWith('.json');
  return isJson ? { ...resolved, importAttributes: { type: 'json' } } : resolved;
};

export const load: LoadHook = async (url, context, next) => {
  if (!isTypeScript(url)) return next(url, context);
  return { format: 'module', source: await stripTypes(url), shortCircuit: true };
};

function isTypeScript(url: string): boolean {
  return /^file:.*\.m?ts$/.test(url);
}

async function stripTypes(url: string): Promise<string> {
  // Importing it instead would go through these hooks, and take twice as long.
  const esbuild = createRequire(import.meta.url)('esbuild') as typeof import('esbuild');
  try {
    const { code } = await esbuild.transform(readFileSync(new URL(url), 'utf8'), {
      loader: 'ts',
      target: `node${process.versions.node}`,
      sourcefile: url,
      sourcemap: 'inline',
      sourcesContent: false,
    });
    return code;
  } catch (error) {
    const { text, location } = (error as Partial<TransformFailure>).errors?.[0] ?? {};
    if (!location) throw error;
    const place = `${relative('.', fileURLToPath(url))}:${location.line}:${location.column + 1}`;
    const caret = `${' '.repeat(location.column)}^`;
    // eslint-disable-next-line preserve-caught-error -- esbuild's own error only says it again
    throw new SyntaxError(`${place}: ${text}\n${location.lineText}\n${caret}`);
  }
}
