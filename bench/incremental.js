// Times runs of examples/spouse after its documents change, as shares of the full run beside them.
// Run `npm run build` first.   node bench/incremental.js [small] [large] [bookkeeping]
import { cpSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { select, withConnection } from '#base/database';
import { packageFile } from '#base/installation';
import { readDocuments } from '#files/formats';
import { databaseUrl } from '#store/project';
import { timePlainRun } from './plain-run.js';
import { DEEPDIVE, measure, withScratchHome } from './scratch.js';

const ROUNDS = 5;
const data = process.env.DEEPDIVE_TEST_DATA ?? packageFile('../shared/data');
const real = await text(readDocuments(resolve(data, 'spouse/articles-1000.tsj.bz2'), {}));
const articles = real.split('\n').slice(0, -1);
const sizes = process.argv.length > 2 ? process.argv.slice(2) : ['small', 'large', 'bookkeeping'];

/** The real articles, and then the same again under new ids. */
const documents = (from, to) =>
  Array.from({ length: to - from }, (_, index) => from + index)
    .map((n) => `${Math.floor(n / articles.length)}-${articles[n % articles.length]}\n`)
    .join('');

async function megabytes(cwd) {
  const sizes = `
    SELECT nspname = 'public' OR relname LIKE 'ground/%' AS own, sum(pg_total_relation_size(pg_class.oid)) / 2^20 AS size
    FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
    WHERE relkind = 'r' AND nspname IN ('public', 'dd_work', 'dd_state') GROUP BY 1 ORDER BY 1`;
  const rows = await withConnection(await databaseUrl(cwd), (db) => select(db, sizes));
  return rows.map(({ size }) => size.toFixed(0));
}

function newApp(home, name) {
  const cwd = join(home, name);
  cpSync(packageFile('examples/spouse'), cwd, { recursive: true });
  const deepdive = (...args) => measure([DEEPDIVE, ...args], { cwd });
  const write = (from, to) => writeFileSync(join(cwd, 'input/documents.tsv'), documents(from, to));
  const runOn = async (from, to) => {
    write(from, to);
    const { seconds, stderr } = await deepdive('run');
    if (process.env.VERBOSE) console.log(stderr.replace(/^(start|\.\.\.).*\n/gm, ''));
    return seconds;
  };
  return { cwd, deepdive, write, runOn };
}

const listed = (times) => times.map((seconds) => seconds.toFixed(1)).join(', ');

async function series(home, { count, change, keepWeights }) {
  const { cwd, deepdive, runOn } = newApp(home, `spouse-${count}`);
  await deepdive('db', 'is_ready');
  const before = await runOn(0, count);
  const [bookkeeping, relations] = await megabytes(cwd);
  if (keepWeights) {
    await deepdive('model', 'weights', 'keep');
    await deepdive('model', 'weights', 'reuse');
    await deepdive('run');
  }
  // Each round adds articles that no earlier one had, and deletes the oldest.
  const [added, deleted] = [[], []];
  for (let from = 0; added.length < ROUNDS; from += change) {
    added.push(await runOn(from, from + count + change));
    deleted.push(await runOn(from + change, from + count + change));
  }
  // A shared machine's speed drifts, so a full run is timed on each side of the changes.
  const after = await newApp(home, `again-${count}`).runOn(0, count);
  const full = (before + after) / 2;
  console.log(`${count} articles: ${full.toFixed(1)} s (the mean of ${listed([before, after])})`);
  console.log(`  ${relations} MB of relations and factors, ${bookkeeping} MB of bookkeeping`);
  for (const [what, times] of Object.entries({ added, deleted })) {
    const median = times.toSorted((a, b) => a - b)[ROUNDS >> 1];
    const share = `${median.toFixed(1)} s, ${((100 * median) / full).toFixed(1)}%`;
    console.log(`  ${change} ${what}: ${share} (the median of ${listed(times)})`);
  }
  return full / count;
}

/**
 * What the bookkeeping for incremental runs costs. Nearly all of it is in the tasks up to grounding,
 * so those are timed against a plain run that keeps none.
 */
async function bookkeeping(home, count) {
  const { cwd, deepdive, write } = newApp(home, 'bookkeeping');
  write(0, count);
  const time = async (...args) => (await deepdive(...args)).seconds;
  await time('db', 'is_ready');
  const [ours, rest] = [await time('do', 'has_spouse'), await time('run')];
  const plain = await timePlainRun(cwd, 'has_spouse');
  console.log(
    `${count} articles up to grounding: ${ours.toFixed(1)} s, and ${plain.toFixed(1)} s plainly`,
  );
  console.log(
    `  bookkeeping adds ${((100 * (ours - plain)) / (plain + rest)).toFixed(0)}% to the whole run`,
  );
}

await withScratchHome(async (home) => {
  const small = sizes.includes('small') && (await series(home, { count: 990, change: 10 }));
  const large =
    sizes.includes('large') &&
    (await series(home, { count: 10_000, change: 100, keepWeights: true }));
  if (sizes.includes('bookkeeping')) await bookkeeping(home, 10_000);
  if (small && large) console.log(`ten times the articles: ${((10 * large) / small).toFixed(1)} ×`);
});
