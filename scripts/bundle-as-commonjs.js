/** Bundles FILE.js and its imports into FILE.cjs, which Node can run without its ES module loader. */
export async function bundleAsCommonJs(file) {
  const { build } = await import('esbuild');
  await build({
    entryPoints: [file],
    outfile: file.replace(/\.js$/, '.cjs'),
    bundle: true,
    format: 'cjs',
    platform: 'node',
    packages: 'external',
    banner: {
      js: `'use strict'; const ownUrl = require('node:url').pathToFileURL(__filename).href;`,
    },
    define: { 'import.meta.url': 'ownUrl' },
    logLevel: 'warning',
  });
}
