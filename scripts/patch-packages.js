// Edits packages' files as esbuild bundles them. A patch that no longer applies fails the build.
import { readFileSync } from 'node:fs';

/** Replaces `pattern`, a string or a regular expression, in the code that `what` names. */
export function replaceOrFail(what, code, pattern, replacement) {
  const changed = code.replaceAll(pattern, () => replacement);
  if (changed === code) throw new Error(`${what} no longer contains ${pattern}: update its patch`);
  return changed;
}

/**
 * An esbuild plugin. Each patch names `files` by a regular expression, and either puts `prepend` at
 * the top of each of them, or changes `replace` to `with` in each.
 */
export function patchPackages(patches) {
  function setup(bundler) {
    const unused = new Set(patches);
    const filter = new RegExp(patches.map(({ files }) => files.source).join('|'));
    bundler.onLoad({ filter }, ({ path }) => {
      let contents = readFileSync(path, 'utf8');
      for (const patch of patches.filter(({ files }) => files.test(path))) {
        unused.delete(patch);
        contents = patch.prepend
          ? patch.prepend + contents
          : replaceOrFail(path, contents, patch.replace, patch.with);
      }
      return { contents };
    });
    bundler.onEnd(() => ({
      errors: [...unused].map(({ files }) => ({
        text: `no bundled file matches ${files}: update its patch`,
      })),
    }));
  }
  return { name: 'patch-packages', setup };
}
