// Times what the admin UI's pages ask of a controller, on examples/spouse with 1,000 real articles
// and with ten times as many. A page's requests are sent together, and timed until the last is read.
// Run `npm run build` first.   node bench/ui.js [small] [large] [upkeep] [--in FOLDER] [--only PATTERN]
// `upkeep` times a small run with the search indexes and without. FOLDER keeps the apps and their database for the next time.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { parseArgs } from 'node:util';
import {
  isEmbeddedServerRunning,
  select,
  stopEmbeddedServer,
  withConnection,
} from '#base/database';
import { packageFile } from '#base/installation';
import { readDocuments } from '#files/formats';
import { Client } from '#http/client';
import { databaseUrl } from '#store/project';
import { DEEPDIVE, measure, withScratchHome, writeFiles } from './scratch.js';
import { pagesOf } from './ui-pages.js';

const TARGET_MS = 300;
const VISITS = 40;
const SIZES = { small: 1000, large: 10_000 };

const { positionals, values: flags } = parseArgs({
  allowPositionals: true,
  options: { in: { type: 'string' }, only: { type: 'string', default: '' } },
});
const data = process.env.DEEPDIVE_TEST_DATA ?? packageFile('../shared/data');

/** The real articles, and then the same again under new ids. */
async function documents(count) {
  const real = await text(readDocuments(resolve(data, 'spouse/articles-1000.tsj.bz2'), {}));
  const articles = real.split('\n').slice(0, -1);
  const line = (_, n) => `${Math.floor(n / articles.length)}-${articles[n % articles.length]}\n`;
  return Array.from({ length: count }, line).join('');
}

async function makeApp(cwd, count) {
  cpSync(packageFile('examples/spouse'), cwd, { recursive: true });
  writeFiles(cwd, { 'reports/facts.sql': 'SELECT count(*) AS facts FROM has_spouse_inference' });
  const input = join(cwd, 'input/documents.tsv');
  if (!existsSync(input)) writeFileSync(input, await documents(count));
  await measure([DEEPDIVE, 'run'], { cwd });
  const { seconds, stderr } = await measure([DEEPDIVE, 'search', 'update'], { cwd });
  if (stderr.includes('indexing'))
    console.log(`indexing ${count} articles: ${seconds.toFixed(1)} s`);
}

async function withController(cwd, work) {
  const env = { ...process.env, DEEPDIVE_PORT: '0' };
  const child = spawn(DEEPDIVE, ['ui', '--no-open'], {
    cwd,
    env,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const ended = once(child, 'close');
  try {
    const [link] = await Promise.race([once(child.stdout, 'data'), ended]);
    const access = join(
      process.env.DEEPDIVE_HOME,
      `controllers/${new URL(String(link)).port}.json`,
    );
    await work(new Client(JSON.parse(readFileSync(access, 'utf8'))));
  } finally {
    child.kill();
    await ended;
  }
}

async function milliseconds(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

const percentile = (times, share) =>
  times.toSorted((a, b) => a - b)[Math.ceil(share * times.length) - 1];

function report(name, times, baseline) {
  const figures = [times[0], ...[0.5, 0.95, 1].map((share) => percentile(times, share))];
  const cells = figures.map((ms) => ms.toFixed(0).padStart(7)).join('');
  const p95 = percentile(times, 0.95);
  console.log(
    `${name.padEnd(44)}${cells}${(p95 / baseline).toFixed(2).padStart(11)}${p95 > TARGET_MS ? '  over' : ''}`,
  );
}

async function series(home, count) {
  const app = `spouse-${count}`;
  const cwd = join(home, app);
  await makeApp(cwd, count);
  await withController(cwd, async (client) =>
    withConnection(await databaseUrl(cwd), async (db) => {
      const scan = () => select(db, `SELECT count(*) FROM sentences WHERE content ILIKE '%obama%'`);
      const scans = [];
      while (scans.length < 3) scans.push(await milliseconds(scan));
      const baseline = percentile(scans, 0.5);
      const [{ facts }] = await select(db, 'SELECT count(*) AS facts FROM has_spouse_inference');
      console.log(
        `\n${count} articles, ${facts} facts; ILIKE over their sentences takes ${baseline.toFixed(0)} ms`,
      );
      console.log(
        `${`${VISITS} visits each, in ms`.padEnd(44)}  first median    p95   most  p95÷ILIKE`,
      );
      const searches = [];
      for (const [name, requests] of Object.entries(await pagesOf(app, client, db))) {
        if (!new RegExp(flags.only).test(name)) continue;
        const times = [];
        while (times.length < VISITS) {
          const calls = requests();
          times.push(
            await milliseconds(() => Promise.all(calls.map((call) => client.call(...call)))),
          );
          if (process.env.VERBOSE && times.at(-1) > TARGET_MS)
            console.log(times.at(-1).toFixed(0), JSON.stringify(calls.at(-1)));
        }
        report(name, times, baseline);
        if (name.startsWith('search')) searches.push(...times);
      }
      if (searches.length > 0) report('every search', searches, baseline);
    }),
  );
}

async function upkeep(home) {
  const cwd = join(home, 'spouse-upkeep');
  await makeApp(cwd, 990);
  const inputs = [await documents(1000), await documents(990)];
  const seconds = { update: [], drop: [] };
  for (const indexes of ['update', 'drop', 'drop', 'update']) {
    await measure([DEEPDIVE, 'search', indexes], { cwd });
    for (const input of inputs) {
      writeFileSync(join(cwd, 'input/documents.tsv'), input);
      seconds[indexes].push((await measure([DEEPDIVE, 'run'], { cwd })).seconds);
    }
  }
  const [on, off] = Object.values(seconds).map(
    (each) => each.reduce((a, b) => a + b) / each.length,
  );
  console.log(
    `\n10 of 1000 articles added or removed: ${on.toFixed(2)} s with the indexes, ${off.toFixed(2)} s without, ${(on / off).toFixed(2)} ×`,
  );
}

async function run(home) {
  for (const part of positionals.length > 0 ? positionals : [...Object.keys(SIZES), 'upkeep'])
    await (part === 'upkeep' ? upkeep(home) : series(home, SIZES[part]));
}

if (flags.in) {
  process.env.DEEPDIVE_HOME = resolve(flags.in);
  mkdirSync(flags.in, { recursive: true, mode: 0o711 });
  const wasRunning = await isEmbeddedServerRunning();
  await run(resolve(flags.in)).finally(() => wasRunning || stopEmbeddedServer());
} else await withScratchHome(run);
