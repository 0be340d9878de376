// Bundles apps/admin into dist/admin. It reads the table of routes that tsc has built.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { writeLicenceNotices } from './licence-notices.js';

const SOURCE = 'apps/admin';
const OUTPUT = 'dist/admin';
const STAMP = join(OUTPUT, '.sources');

async function describeApi() {
  const { ROUTES, ROLES } = await import('../dist/libs/http/api/src/index.js');
  const routes = Object.entries(ROUTES).map(([name, { method, path, gives }]) => [
    name,
    { method, path, gives },
  ]);
  return JSON.stringify({ routes: Object.fromEntries(routes), roles: ROLES });
}

function digestOfSources(api) {
  const own = readdirSync(SOURCE, { recursive: true })
    .filter((file) => extname(file) && !file.endsWith('.test.ts'))
    .map((file) => join(SOURCE, file));
  const hash = createHash('sha256').update(api);
  for (const file of [...own.sort(), 'scripts/build-admin.js', 'package-lock.json'])
    hash.update(file).update(readFileSync(file));
  return hash.digest('hex');
}

/** Does nothing if neither the UI nor the routes' paths have changed. */
export async function buildAdmin() {
  const api = await describeApi();
  const sources = digestOfSources(api);
  if (existsSync(STAMP) && readFileSync(STAMP, 'utf8') === sources) return;
  console.error('Building the admin UI…');
  const { outputFiles, metafile } = await (
    await import('esbuild')
  ).build({
    entryPoints: [join(SOURCE, 'src/main.tsx')],
    outdir: OUTPUT,
    publicPath: '/assets',
    entryNames: '[name]-[hash]',
    write: false,
    metafile: true,
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    target: ['chrome123', 'firefox120', 'safari17.5'],
    // Markdown's entity decoder would otherwise use innerHTML, which the page's policy forbids.
    conditions: ['worker', 'module'],
    loader: { '.svg': 'file' },
    define: { API: api },
    legalComments: 'none',
    logLevel: 'warning',
  });
  rmSync(OUTPUT, { recursive: true, force: true });
  mkdirSync(join(OUTPUT, 'assets'), { recursive: true });
  const linked = {};
  for (const { path, contents } of outputFiles) {
    const [name, kind] = [basename(path), extname(path).slice(1)];
    if (/^(?:main|logo)-/.test(name)) linked[kind] = `/assets/${name}`;
    // main's CSS file already includes the styles of every page, so the others are left out.
    else if (kind === 'css') continue;
    writeFileSync(join(OUTPUT, 'assets', name), contents);
  }
  const page = readFileSync(join(SOURCE, 'index.html'), 'utf8');
  writeFileSync(
    join(OUTPUT, 'index.html'),
    page.replace(/\{\{(\w+)\}\}/g, (_, kind) => linked[kind]),
  );
  writeLicenceNotices(OUTPUT, Object.keys(metafile.inputs));
  writeFileSync(STAMP, sources);
}
