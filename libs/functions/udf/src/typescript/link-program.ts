// Module hooks need a thread, which takes as long to start as Node does. Most UDFs can do without
// them: each file is copied to the cache as JavaScript, with its imports pointing at the copies.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { writeCacheFile } from '#base/installation';
import { isTypeScript, KIT_NAME, KIT_URL, withEnding } from './resolve-import.js';
import { cacheFileOf, stripTypes } from './strip-types.js';

export interface LinkedModule {
  readonly url: string;
  /** The file of its copy. */
  readonly copy: string;
  /** What the copy imports, by the name that the source has for it. */
  readonly targets: ReadonlyMap<string, string>;
}

const realUrl = (url: URL): string => pathToFileURL(realpathSync(url)).href;

/**
 * The program's modules, its own first. There are none unless it imports only TypeScript files, the
 * kit and Node's modules, and the cache can be written.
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
          const imported = realUrl(new URL(withEnding(specifier, url), url));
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

/** A message of Node's, with the user's names for modules in place of their copies'. */
export function inSourceTerms(message: string, modules: readonly LinkedModule[]): string {
  // It starts with the importer's place, which Node may or may not have traced to the source.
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
