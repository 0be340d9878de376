// Node's module hooks (see `module.register`), which let a user's script be TypeScript and import
// the kit. They run in a thread of their own.
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import { isTypeScript, KIT_NAME, KIT_URL, withExtension } from './resolve-import.js';
import { stripTypes } from './strip-types.js';

const LAUNCHER_URL = new URL('launcher.js', import.meta.url).href;

let programUrl: string;

export const initialize: InitializeHook<string> = (url) => {
  programUrl = url;
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  // The script replaces the launcher as the main module, so that its `import.meta.main` is true.
  if (specifier === LAUNCHER_URL) return next(programUrl, context);
  if (specifier === KIT_NAME) return { url: KIT_URL, format: 'module', shortCircuit: true };
  const { parentURL = '' } = context;
  if (!specifier.startsWith('.') || !isTypeScript(parentURL)) return next(specifier, context);
  const resolved = await next(withExtension(specifier, parentURL), context);
  const isJson = resolved.url.endsWith('.json');
  return isJson ? { ...resolved, importAttributes: { type: 'json' } } : resolved;
};

export const load: LoadHook = async (url, context, next) => {
  if (!isTypeScript(url)) return next(url, context);
  return { format: 'module', source: (await stripTypes(url)).code, shortCircuit: true };
};
