// Runs most TypeScript UDFs without module hooks: each file is copied to the cache as JavaScript,
// with its imports pointing at the other copies. The hooks' thread costs each process 95 ms of CPU
// time on Node 20. A run of the spouse example starts 15 processes, so that is a tenth of its time.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { writeCacheFile } from '#base/installation';
import { isTypeScript, KIT_NAME, KIT_URL, withExtension } from './resolve-import.js';
import { cacheFileOf, stripTypes } from './strip-types.js';

export interface LinkedModule {
  readonly url: string;
  /** The path of its compiled copy. */
  readonly copy: string;
  /** For each import specifier in the source, the URL that replaces it in the copy. */
  readonly targets: ReadonlyMap<string, string>;
}

const realUrl = (url: URL): string => pathToFileURL(realpathSync(url)).href;

/**
 * Writes the copies, and returns the program's modules with its main module first. Returns none, and
 * the caller falls back on module hooks, if the cache cannot be written or if the program imports
 * anything but TypeScript files, the kit and Node's built-in modules.
 */
export async function linkProgram(program: string): Promise<LinkedModule[]> {
  const modules: LinkedModule[] = [];
  try {
    const urls = new Set([realUrl(pathToFileURL(program))]);
    for (const url of urls) {
      if (!isTypeScript(url)) return [];
      const { code, imports } = await stripTypes(url);
      if (!imports) return [];
      const targets = new Map<string, string>();
      let linked = code;
      for (const { specifier, start, end } of imports.toReversed()) {
        if (isBuiltin(specifier)) continue;
        let target = KIT_URL;
        if (specifier !== KIT_NAME) {
          if (!/^\.[^?#]*$/.test(specifier)) return [];
          const imported = realUrl(new URL(withExtension(specifier, url), url));
          urls.add(imported);
          target = pathToFileURL(cacheFileOf(imported, '.mjs')).href;
        }
        targets.set(specifier, target);
        linked = linked.slice(0, start) + JSON.stringify(target) + linked.slice(end);
      }
      const copy = cacheFileOf(url, '.mjs');
      if (!existsSync(copy) || readFileSync(copy, 'utf8') !== linked) writeCacheFile(copy, linked);
      modules.push({ url, copy, targets });
    }
  } catch {
    // A mistake in the program comes up again under the hooks, and is reported there.
    return [];
  }
  return modules;
}

/** Rewrites an error message from Node so that it names the user's files, not the cached copies. */
export function inSourceTerms(message: string, modules: readonly LinkedModule[]): string {
  // An import error starts with the importing file: the source if Node has applied the source map,
  // and the copy if not.
  const importer = modules.find(({ url, copy }) =>
    [fileURLToPath(url), url, pathToFileURL(copy).href].some((name) =>
      message.startsWith(`${name}:`),
    ),
  );
  if (!importer) return message;
  const { url, copy, targets } = importer;
  let text = message.replace(pathToFileURL(copy).href, () => url);
  for (const [specifier, target] of targets) text = text.replaceAll(target, () => specifier);
  return text;
}
