// Learns and infers the `kbc` and `grid` graphs as apps on a fleet with two inference workers, in
// one shard and in several. TOOLS is a folder with make-graph.mjs. Needs Linux and redis-server.
// Run `npm run build` first. SCALE=0.1 makes the graphs a tenth of the size, and SHARDS=1,4 chooses.
//   node bench/shards.js TOOLS [kbc] [grid]
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { embeddedUrl, select, withConnection } from '#base/database';
import { Random } from '#base/random';
import { withScratchFleet } from './scratch-fleet.js';
import { DEEPDIVE, measure, withScratchHome, writeFiles } from './scratch.js';

const [tools, ...chosen] = process.argv.slice(2);
const SCALE = Number(process.env.SCALE ?? 1);
const SHARDS = process.env.SHARDS?.split(',');

const tsv = (rows) => rows.map((row) => `${row.join('\t')}\n`).join('');

/** A factor's row is its variables, its weight and its feature value. */
const GRAPHS = {
  kbc: {
    size: 200_000,
    shards: [1, 4, 8],
    app: ({ variables, factors }) => ({
      'app.ddlog': `x?(id int). feature(id int, name int). tie(a int, b int).
        @weight(f) x(v) :- feature(v, f).
        @weight(-0.2) x(a) => x(b) :- tie(a, b).`,
      'input/x.tsv': tsv(variables.map(([v, role, label]) => [v, role === '1' ? label : '\\N'])),
      'input/feature.tsv': tsv(
        factors.flatMap((row) => (row.length === 3 ? [row.slice(0, 2)] : [])),
      ),
      'input/tie.tsv': tsv(factors.flatMap((row) => (row.length === 4 ? [row.slice(0, 2)] : []))),
    }),
  },
  grid: {
    size: 1_000_000,
    shards: [1, 4],
    // The keys are shuffled, so that their order does not help to cut the graph into shards.
    app({ variables, weights, factors }) {
      const key = new Random(1).shuffle([...variables.keys()]);
      const unary = factors.filter((row) => row.length === 3);
      const pairs = factors.filter((row) => row.length === 4);
      return {
        'app.ddlog': `x?(id int). field(id int, strength float). tie(a int, b int).
          @weight(1) @feature_value(s) x(v) :- field(v, s).
          @weight(0.3) x(a) = x(b) :- tie(a, b).`,
        'input/x.tsv': tsv(key.map((v) => [v, '\\N'])),
        'input/field.tsv': tsv(unary.map(([v, w]) => [key[v], weights[w][2]])),
        'input/tie.tsv': tsv(pairs.map(([a, b]) => [key[a], key[b]])),
      };
    },
  },
};

/** Writes the app, and returns the rows of the values that its labels were drawn from. */
function makeApp(kind, folder) {
  const size = String(Math.round(SCALE * GRAPHS[kind].size));
  const graph = `${folder}-graph`;
  execFileSync(process.execPath, [resolve(tools, 'make-graph.mjs'), kind, size, graph]);
  const flags = 'sampler bin2text -m meta -v variables -w weights -f factors -o .';
  execFileSync(DEEPDIVE, flags.split(' '), { cwd: graph });
  const read = (name) =>
    readFileSync(join(graph, `${name}.tsv`), 'utf8')
      .split('\n')
      .flatMap((line) => (line ? [line.split('\t')] : []));
  const [variables, weights, factors] = ['variables', 'weights', 'factors'].map(read);
  writeFiles(folder, GRAPHS[kind].app({ variables, weights, factors }));
  return read('truth');
}

const peakMegabytes = ({ pid }) =>
  /^VmHWM:\s+(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024;

const mean = (numbers) => numbers.reduce((sum, each) => sum + each, 0) / numbers.length;

/** The Brier score. With no true values, it is the expected score if the long run's probabilities are right. */
function brier(found, truth, long) {
  if (truth.length > 0) return mean(truth.map(([v, value]) => 2 * (found[v] - value) ** 2));
  return mean(found.map((p, v) => 2 * ((p - long[v]) ** 2 + long[v] * (1 - long[v]))));
}

async function compare(kind, home, fleet) {
  const folder = join(home, kind);
  const truth = makeApp(kind, folder);
  const url = await embeddedUrl(kind);
  writeFiles(folder, { 'db.url': url });
  const env = { ...process.env, DEEPDIVE_CONTROLLER: fleet.url };

  // New workers each time, since a process's peak memory cannot be reset.
  async function run(shards, args) {
    const conf = `deepdive.sampler { shards: ${shards}, sampler_args: "--sample_evidence ${args}" }`;
    writeFiles(folder, { 'deepdive.conf': conf });
    const workers = await Promise.all([1, 2].map(() => fleet.start('inference-worker')));
    const idle = peakMegabytes(workers[0]);
    const { seconds, stderr } = await measure([DEEPDIVE, 'do', 'probabilities'], {
      cwd: folder,
      env,
    });
    const peak = Math.max(...workers.map(peakMegabytes));
    await Promise.all(workers.map(fleet.stop));
    const rows = await withConnection(url, (db) =>
      select(db, 'SELECT expectation FROM x_inference ORDER BY id'),
    );
    const said = stderr.match(/^done +(weights|probabilities) .*/gm);
    return { seconds, idle, peak, said, found: rows.map(({ expectation }) => expectation) };
  }

  const long = await run(1, '-i 16000 --burn_in 200 --seed 99');
  console.log(
    `${kind}, ${long.found.length} variables; an idle worker has ${long.idle.toFixed(0)} MB`,
  );
  console.log(`  the long run\n    ${long.said.join('\n    ')}`);
  for (const shards of SHARDS ?? GRAPHS[kind].shards) {
    const { seconds, peak, said, found } = await run(shards, '');
    const error = Math.sqrt(mean(found.map((p, v) => (p - long.found[v]) ** 2)));
    console.log(
      `  in ${shards}: RMS error against it ${error.toFixed(5)}, ` +
        `Brier ${brier(found, truth, long.found).toFixed(5)}, ` +
        `a worker's peak ${peak.toFixed(0)} MB, ${seconds.toFixed(1)} s\n    ${said.join('\n    ')}`,
    );
  }
}

if (!tools || !chosen.every((kind) => Object.hasOwn(GRAPHS, kind))) {
  console.error('usage: node bench/shards.js TOOLS [kbc] [grid]');
  process.exit(2);
}
await withScratchHome((home) =>
  withScratchFleet(async (fleet) => {
    for (const kind of chosen.length > 0 ? chosen : Object.keys(GRAPHS))
      await compare(kind, home, fleet);
  }),
);
