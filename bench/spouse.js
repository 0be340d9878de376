// Times `npm start -- PATH` from nothing, then a run with nothing to do and `--help`, both against
// an empty Node process. Run `npm run build` first.   node bench/spouse.js [PATH]
import { cpSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { builtFile, packageFile } from '#installation';
import { DEEPDIVE, measure, medianSeconds, withScratchHome } from './scratch.js';

const data = process.env.DEEPDIVE_TEST_DATA ?? packageFile('../shared/data');
const documents = process.argv[2] ?? resolve(data, 'spouse/articles-1000.tsj.bz2');

await withScratchHome(async (home) => {
  const app = join(home, 'spouse');
  cpSync(packageFile('examples/spouse'), app, { recursive: true });
  const env = { ...process.env, DEEPDIVE_DEMO_APP: app };
  const demo = [process.execPath, builtFile('apps/demo/src/main.ts'), documents];
  const { seconds, megabytes } = await measure(demo, { env, memory: 'all' });
  console.log(`first run: ${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB with PostgreSQL`);

  const node = await medianSeconds(9, () => measure([process.execPath, '-e', '']));
  for (const command of ['run', '--help']) {
    const taken = await medianSeconds(9, () => measure([DEEPDIVE, command], { cwd: app }));
    console.log(
      `deepdive ${command}: ${taken.toFixed(2)} s, ${(taken / node).toFixed(1)} × empty Node`,
    );
  }
});
