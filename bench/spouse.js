// Scores examples/spouse against people's labels, and times it. Run `npm run build` first.
//   node bench/spouse.js [speed] [sentences] [articles]
import { join, resolve } from 'node:path';
import { packageFile } from '#base/installation';
import { DEEPDIVE, measure, medianSeconds, withScratchHome } from './scratch.js';
import { SpouseApp } from './spouse-app.js';
import { scoreArticles, scoreSentences } from './spouse-gold.js';

const data = process.env.DEEPDIVE_TEST_DATA ?? packageFile('../shared/data');
const parts = process.argv.length > 2 ? process.argv.slice(2) : ['speed', 'sentences', 'articles'];

/** Times `npm start -- PATH` from nothing, then a run with nothing to do and `--help`. */
async function time(app) {
  const articles = resolve(data, 'spouse/articles-1000.tsj.bz2');
  const { seconds, megabytes } = await app.start(articles, { memory: 'all' });
  console.log(`first run: ${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB with PostgreSQL`);

  const node = await medianSeconds(9, () => measure([process.execPath, '-e', '']));
  for (const command of ['run', '--help']) {
    const taken = await medianSeconds(9, () => measure([DEEPDIVE, command], { cwd: app.folder }));
    console.log(
      `deepdive ${command}: ${taken.toFixed(2)} s, ${(taken / node).toFixed(1)} × empty Node`,
    );
  }
}

await withScratchHome(async (home) => {
  const newApp = (name) => new SpouseApp(join(home, name));
  if (parts.includes('speed')) await time(newApp('speed'));
  if (parts.includes('sentences')) await scoreSentences(newApp, data);
  if (parts.includes('articles')) await scoreArticles(newApp('articles'), data);
});
