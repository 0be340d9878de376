// Node's module hooks for users' scripts. They run in a thread of their own.
import type { LoadHook, ResolveHook } from 'node:module';
import { isTypeScript, KIT_NAME, KIT_URL, withEnding } from './resolve-import.js';
import { stripTypes } from './strip-types.js';

export const resolve: ResolveHook = async (specifier, context, next) => {
  if (specifier === KIT_NAME) return { url: KIT_URL, format: 'module', shortCircuit: true };
  const { parentURL = '' } = context;
  if (!specifier.startsWith('.') || !isTypeScript(parentURL)) return next(specifier, context);
  const resolved = await next(withEnding(specifier, parentURL), context);
  const isJson = resolved.url.endsWith('.json');
  return isJson ? { ...resolved, importAttributes: { type: 'json' } } : resolved;
};

export const load: LoadHook = async (url, context, next) => {
  if (!isTypeScript(url)) return next(url, context);
  return { format: 'module', source: (await stripTypes(url)).code, shortCircuit: true };
};
