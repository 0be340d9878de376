// Bundles the command and its heavy packages into dist/command, which
// libs/base/installation/src/run-command.ts runs. Loading their thousands of modules one by one
// takes a run of one small task from 0.7 s of CPU time to 3.0 s.
// Each `import()` starts a chunk of its own, and a module is in one chunk only.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, join } from 'node:path';
import { bundleAsCommonJs } from './bundle-as-commonjs.js';
import { writeLicenceNotices } from './licence-notices.js';
import { patchPackages, replaceOrFail } from './patch-packages.js';

const OUTPUT = 'dist/command';

/** Of the packages that we import, these are bundled, with all that they import in turn. */
const BUNDLED =
  /^(?:@nestjs\/.*|@pushcorn\/hocon-parser|bullmq|commander|cron-parser|express|fastest-levenshtein|ioredis|pg|pg-.*|reflect-metadata|rxjs|typeorm|zod)$/;
/** This native addon finds its binary by its own location, so it must stay in node_modules. */
const NEVER_BUNDLED = /^msgpackr-extract$/;

/** package.json pins each of these packages to the exact version that its patch was written for. */
const PATCHES = [
  // Nest imports reflect-metadata once, in its index. Chunks may load in another order than their
  // modules would, so a decorator could run before that.
  { files: /node_modules\/@nestjs\/common\/.*\.js$/, prepend: `import 'reflect-metadata';` },
  // esbuild does not follow a `require` made by createRequire, which would load a second TypeORM.
  {
    files: /node_modules\/@nestjs\/typeorm\/dist\/common\/typeorm-compat\.js$/,
    replace: 'const require = createRequire(import.meta.url);',
    with: '',
  },
  // esbuild bundles the files behind a computed `require` only if the path has its extension.
  {
    files: /node_modules\/@pushcorn\/hocon-parser\/lib\/core\/Context\.js$/,
    replace: '/${f}`',
    with: '/${f}.js`',
  },
  // pg looks at `Response` to learn whether it is on Cloudflare, which makes Node 20 load all of
  // `fetch`. That is 27 ms of CPU time, or 14% of a short `deepdive sql`.
  { files: /node_modules\/pg\/lib\/stream\.js$/, replace: 'typeof Response', with: 'undefined' },
];

const packageOf = (specifier) => /^(?:@[^/]+\/)?[^/]+/.exec(specifier)[0];

/** A package that is not bundled and imports Nest or TypeORM would load a second copy of them. */
function refuseSecondNest(name) {
  const manifest = JSON.parse(readFileSync(join('node_modules', name, 'package.json'), 'utf8'));
  const needs = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  if (needs.some((each) => /^(?:@nestjs\/|reflect-metadata$|typeorm$)/.test(each))) {
    throw new Error(`${name} must share Nest with the command: add it to BUNDLED`);
  }
}

function choosePackages(bundler) {
  const resolutions = new Map();
  bundler.onResolve({ filter: /^[@a-z][^:]*$/ }, async ({ path, pluginData, ...from }) => {
    if (pluginData || from.kind === 'entry-point' || isBuiltin(path)) return undefined;
    const name = packageOf(path);
    if (NEVER_BUNDLED.test(name)) return { external: true };
    if (!from.importer.includes('node_modules') && !BUNDLED.test(name)) {
      refuseSecondNest(name);
      return { external: true };
    }
    const { kind, resolveDir } = from;
    const key = `${path} ${kind} ${resolveDir}`;
    if (!resolutions.has(key)) {
      resolutions.set(key, bundler.resolve(path, { kind, resolveDir, pluginData: true }));
    }
    // An optional package that is not installed is left to be looked for at run time.
    return (await resolutions.get(key)).errors.length > 0 ? { external: true } : undefined;
  });
}

/** How esbuild starts an `import()` in CommonJS. Its `require` could not load an ES module. */
const CONVERTED_IMPORT = /Promise\.resolve\(\)\.then\(\(\) => __toESM\d*\(require\(/g;
const OUR_IMPORT = 'Promise.resolve().then(() => (importModule(';

/**
 * Turns a chunk into a script that evaluates to a function. esbuild can split only ES modules into
 * chunks, but node:vm can cache only scripts. A script cannot `import()`, so it is given
 * `importModule` to call instead.
 */
async function asScript(esbuild, { path, text }, imports) {
  const { code } = await esbuild.transform(text, {
    format: 'cjs',
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'chunkUrl' },
  });
  // `imports` leaves out an `import()` of a computed name, so other chunks may have one too.
  const body = imports.some(({ kind }) => kind === 'dynamic-import')
    ? replaceOrFail(`esbuild's output for ${path}`, code, CONVERTED_IMPORT, OUR_IMPORT)
    : code.replaceAll(CONVERTED_IMPORT, OUR_IMPORT);
  // Dropping comments and spaces saves a run of one small task 63 ms of CPU time (9%), and 13 MB.
  const minified = await esbuild.transform(body, { minifyWhitespace: true, lineLimit: 200 });
  return `(function (module, require, importModule, chunkUrl, __filename, __dirname) {'use strict';${minified.code}\n})`;
}

export async function bundleCommand() {
  const esbuild = await import('esbuild');
  const { outputFiles, metafile } = await esbuild.build({
    entryPoints: ['dist/apps/cli/src/main.js'],
    outdir: OUTPUT,
    write: false,
    metafile: true,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    // Nest and TypeORM read the names of classes, which bundling would otherwise change.
    keepNames: true,
    legalComments: 'none',
    plugins: [{ name: 'choose-packages', setup: choosePackages }, patchPackages(PATCHES)],
    logLevel: 'warning',
  });
  const importsOf = ({ path }) => metafile.outputs[`${OUTPUT}/${basename(path)}`].imports;
  const scripts = await Promise.all(
    outputFiles.map((file) => asScript(esbuild, file, importsOf(file))),
  );
  rmSync(OUTPUT, { recursive: true, force: true });
  mkdirSync(OUTPUT);
  outputFiles.forEach(({ path }, i) => writeFileSync(join(OUTPUT, basename(path)), scripts[i]));
  writeLicenceNotices(OUTPUT, Object.keys(metafile.inputs));
  // Starting from an ES module would add 16 ms of CPU time, or 18% of `deepdive --help`.
  await bundleAsCommonJs('dist/libs/base/installation/src/run-command.js');
}
