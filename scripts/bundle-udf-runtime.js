// Bundles the TypeScript kit. Loading its modules one by one would cost each UDF process 23 ms more
// CPU time, or 100 ms with the annotator: about 5% of a run of the spouse example.
import { rmSync } from 'node:fs';
import { resolve } from 'node:path';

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
}
