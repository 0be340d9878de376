// Loading a few thousand modules one by one would take most of a short command's time. This joins
// the command and its heavy packages into dist/command, for libs/base/installation/src/run-command.ts.
// Each `import()` starts a chunk of its own, and a module is in one chunk only.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, join } from 'node:path';
import { bundleAsCommonJs } from './bundle-as-commonjs.js';
import { writeLicenceNotices } from './licence-notices.js';

const OUTPUT = 'dist/command';

/** Of the packages that we import, these are bundled, with all that they import in turn. */
const BUNDLED =
  /^(?:@nestjs\/.*|@pushcorn\/hocon-parser|bullmq|commander|cron-parser|express|fastest-levenshtein|ioredis|pg|pg-.*|reflect-metadata|rxjs|typeorm|zod)$/;
/** Never this, which looks for files beside its own. */
const INSTALLED = /^msgpackr-extract$/;

/** What is changed in packages' files as they are bundled. The first that fits a file applies. */
const CHANGES = [
  // Naming these would have Node load all of `fetch`; our log entries hold none of them.
  [
    /node_modules\/@nestjs\/common\/.*redact.*\.js$/,
    (code) => code.replace(/\bHeaders,\s+URLSearchParams,\s+FormData\b/, 'URLSearchParams'),
  ],
  // Chunks may start in another order than their modules would, so its index would be too late.
  [/node_modules\/@nestjs\/common\/.*\.js$/, (code) => `import 'reflect-metadata';${code}`],
  // esbuild does not follow these, and they would load a second copy of TypeORM, say.
  [
    /node_modules\/@nestjs\/.*\.js$/,
    (code) =>
      code
        .replaceAll('const require = createRequire(import.meta.url);', '')
        .replaceAll('createRequire(import.meta.url)(', 'require('),
  ],
  // esbuild follows a computed name only with its ending.
  [/hocon-parser\/lib\/core\/Context\.js$/, (code) => code.replace('/${f}`', '/${f}.js`')],
  // To learn whether it is on Cloudflare, pg would have Node load all of `fetch`.
  [/node_modules\/pg\/lib\/stream\.js$/, (code) => code.replace('typeof Response', 'undefined')],
];

const packageOf = (specifier) => /^(?:@[^/]+\/)?[^/]+/.exec(specifier)[0];

/** A package that stays outside and loads Nest would get a second copy of it. */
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
    if (INSTALLED.test(name)) return { external: true };
    if (!from.importer.includes('node_modules') && !BUNDLED.test(name)) {
      refuseSecondNest(name);
      return { external: true };
    }
    const { kind, resolveDir } = from;
    const key = `${path} ${kind} ${resolveDir}`;
    if (!resolutions.has(key)) {
      resolutions.set(key, bundler.resolve(path, { kind, resolveDir, pluginData: true }));
    }
    // An optional package that is not installed is looked for again when it is wanted.
    return (await resolutions.get(key)).errors.length > 0 ? { external: true } : undefined;
  });
}

function applyChanges(bundler) {
  for (const [filter, change] of CHANGES) {
    bundler.onLoad({ filter }, ({ path }) => ({ contents: change(readFileSync(path, 'utf8')) }));
  }
}

/** esbuild splits only ES modules, and node:vm caches only scripts, which cannot `import()`. */
async function asScript(esbuild, chunk) {
  const { code } = await esbuild.transform(chunk, {
    format: 'cjs',
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'chunkUrl' },
  });
  const body = code.replace(
    /Promise\.resolve\(\)\.then\(\(\) => __toESM\d*\(require\(/g,
    'Promise.resolve().then(() => (importModule(',
  );
  // Without comments the text is ASCII, and is read several times as fast.
  const brief = await esbuild.transform(body, { minifyWhitespace: true, lineLimit: 200 });
  return `(function (module, require, importModule, chunkUrl, __filename, __dirname) {'use strict';${brief.code}\n})`;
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
    // Nest and TypeORM go by the names of classes.
    keepNames: true,
    legalComments: 'none',
    plugins: [choosePackages, applyChanges].map((setup) => ({ name: setup.name, setup })),
    logLevel: 'warning',
  });
  const scripts = await Promise.all(outputFiles.map(({ text }) => asScript(esbuild, text)));
  rmSync(OUTPUT, { recursive: true, force: true });
  mkdirSync(OUTPUT);
  outputFiles.forEach(({ path }, i) => writeFileSync(join(OUTPUT, basename(path)), scripts[i]));
  writeLicenceNotices(OUTPUT, Object.keys(metafile.inputs));
  await bundleAsCommonJs('dist/libs/base/installation/src/run-command.js');
}
