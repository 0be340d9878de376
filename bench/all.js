// Runs the benchmarks in turn: `npm run bench [NAME…]`. Each file says what it measures.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { packageFile } from '#base/installation';

const place = (variable, fallback) => {
  const path = resolve(process.env[variable] ?? packageFile(fallback));
  return { path, lacking: !existsSync(path) && `${path} (or ${variable})` };
};
const command = (name) => ({
  lacking: spawnSync('sh', ['-c', 'command -v "$0"', name]).status !== 0 && name,
});

const data = place('DEEPDIVE_TEST_DATA', '../shared/data');
const tools = place('DEEPDIVE_GRAPH_TOOLS', '../shared/tools');
const dw = place('DEEPDIVE_DW', '../sampler/dw');

const BENCHMARKS = {
  spouse: { needs: [data] },
  votes: { needs: [data] },
  incremental: { needs: [data] },
  ui: { needs: [data] },
  load: { needs: [command('psql'), command('python3')] },
  udf: { needs: [command('python3')] },
  annotator: { needs: [data] },
  chunking: { needs: [data] },
  sampler: { needs: [dw, tools], args: [dw.path, tools.path] },
  shards: { needs: [tools, command('redis-server')], args: [tools.path] },
  fleet: { needs: [command('redis-server')] },
  dimmwitted: {},
  mln: { needs: [place('DEEPDIVE_TUFFY', '../tuffy')] },
  asp: { needs: [command('clingo')] },
  blog: {},
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown) {
  console.error(
    `there is no benchmark ${unknown}; there are ${Object.keys(BENCHMARKS).join(', ')}`,
  );
  process.exit(1);
}
for (const name of names) {
  const { needs = [], args = [] } = BENCHMARKS[name];
  const lacking = needs.flatMap(({ lacking }) => lacking || []);
  console.log(
    `\n## ${name}${lacking.length > 0 ? `: skipped, for want of ${lacking.join(' and ')}` : ''}`,
  );
  if (lacking.length > 0) continue;
  const { status } = spawnSync(process.execPath, [packageFile(`bench/${name}.js`), ...args], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
