// Joins the modules that a TypeScript UDF starts with, which each process would load one by one.
import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { bundleAsCommonJs } from './bundle-as-commonjs.js';

const OUTPUT = 'dist/libs/functions/udf-kit/bundle';

export async function bundleUdfRuntime() {
  const { build } = await import('esbuild');
  // The rest of #functions/nlp is the CoreNLP client, which the kit does not use.
  const setup = (bundler) =>
    bundler.onResolve({ filter: /^#functions\/nlp$/ }, () => ({
      path: resolve('dist/libs/functions/nlp/src/annotate.js'),
    }));
  rmSync(OUTPUT, { recursive: true, force: true });
  await build({
    entryPoints: ['dist/libs/functions/udf-kit/src/index.js'],
    outdir: OUTPUT,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    plugins: [{ name: 'annotator-only', setup }],
    logLevel: 'warning',
  });
  await bundleAsCommonJs('dist/libs/functions/udf/src/typescript/prepare.js');
}
