// Times `npm start -- PATH` from nothing, then a run with nothing to do and `--help`, both against
// an empty Node process. Run `npm run build` first.   node bench/spouse.js [PATH]
// With VERBOSE=1 it prints a random 50 of the confident couples, for judging.
import { cpSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { select, withConnection } from '#base/database';
import { builtFile, packageFile } from '#base/installation';
import { databaseUrl } from '#store/project';
import { DEEPDIVE, measure, medianSeconds, withScratchHome } from './scratch.js';

const data = process.env.DEEPDIVE_TEST_DATA ?? packageFile('../shared/data');
const documents = process.argv[2] ?? resolve(data, 'spouse/articles-1000.tsj.bz2');

const CONFIDENT = `
  SELECT *, CASE WHEN md5(doc_id) < '8' THEN 'tuning' ELSE 'held out' END AS half FROM couples
  WHERE doc_id LIKE 'documents/%' AND probability >= 0.9
  ORDER BY md5('1' || doc_id || name1 || name2 || sentence)`;

await withScratchHome(async (home) => {
  const app = join(home, 'spouse');
  cpSync(packageFile('examples/spouse'), app, { recursive: true });
  const env = { ...process.env, DEEPDIVE_DEMO_APP: app };
  const demo = [process.execPath, builtFile('apps/demo/src/main.ts'), documents];
  const { seconds, megabytes } = await measure(demo, { env, memory: 'all' });
  console.log(`first run: ${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB with PostgreSQL`);
  const couples = await withConnection(await databaseUrl(app), (db) => select(db, CONFIDENT));
  console.log(`${couples.length} mentions of couples at probability 0.9 and over`);
  for (const { half, name1, name2, sentence } of process.env.VERBOSE ? couples.slice(0, 50) : []) {
    console.log(`  ${half}: ${name1} & ${name2}: ${sentence}`);
  }

  const node = await medianSeconds(9, () => measure([process.execPath, '-e', '']));
  for (const command of ['run', '--help']) {
    const taken = await medianSeconds(9, () => measure([DEEPDIVE, command], { cwd: app }));
    console.log(
      `deepdive ${command}: ${taken.toFixed(2)} s, ${(taken / node).toFixed(1)} × empty Node`,
    );
  }
});
