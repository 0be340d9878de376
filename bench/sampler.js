// Runs `deepdive sampler gibbs` and DimmWitted's `dw gibbs` in turn, as whole processes on two
// threads. TOOLS is a folder with make-graph.mjs and score-graph.mjs. Needs GNU time, and for
// `size` 3 GB of disk and 5 GB of memory. Run `npm run build` first.
//   node bench/sampler.js DW TOOLS [kbc] [grid] [crf] [threads] [size]
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { DEEPDIVE, measure } from './scratch.js';

const RUNS = Number(process.env.RUNS ?? 3);
const [dw, tools, ...chosen] = process.argv.slice(2);
const OURS = [process.execPath, DEEPDIVE, 'sampler'];

function tool(name, ...args) {
  return execFileSync(process.execPath, [resolve(tools, name), ...args], { encoding: 'utf8' });
}

async function withGraph(kind, size, work) {
  const folder = mkdtempSync(join(tmpdir(), 'deepdive-bench-'));
  try {
    tool('make-graph.mjs', kind, String(size), folder);
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The run with the median wall time. */
async function gibbs(program, graph, name, flags, runs = RUNS) {
  const output = join(graph, name);
  mkdirSync(output, { recursive: true });
  const files = `-m meta -v variables -w weights -f factors --domains domains -o ${name}`;
  const command = [...program, 'gibbs', '-q', ...`${files} ${flags}`.split(' ')];
  const results = [];
  while (results.length < runs) {
    const { seconds, stderr } = await measure(['time', '-f', '%U %S %M', ...command], {
      cwd: graph,
    });
    const [user, system, kilobytes] = stderr.trim().split('\n').at(-1).split(' ').map(Number);
    results.push({ wall: seconds, cpu: user + system, megabytes: kilobytes / 1000, output });
  }
  return results.sort((a, b) => a.wall - b.wall)[runs >> 1];
}

function probabilities({ output }) {
  const lines = readFileSync(join(output, 'inference_result.out.text'), 'utf8').trim().split('\n');
  return lines.map((line) => Number(line.split(' ')[2]));
}

function brierScorer(graph) {
  return ({ output }) =>
    `Brier ${JSON.parse(tool('score-graph.mjs', graph, output)).brier.toFixed(4)}`;
}

/** Scores a run against reference probabilities, from a long run of our sampler with another seed. */
async function errorScorer(graph) {
  const long = probabilities(await gibbs(OURS, graph, 'long', '-l 0 -i 4000 --seed 99', 1));
  return (run) => {
    const squares = probabilities(run).reduce((sum, p, v) => sum + (p - long[v]) ** 2, 0);
    return `RMS error against a long run ${Math.sqrt(squares / long.length).toFixed(4)}`;
  };
}

const describe = ({ wall, cpu, megabytes }) =>
  `${wall.toFixed(2)} s wall, ${cpu.toFixed(2)} s CPU, ${megabytes.toFixed(0)} MB`;
const ratio = (a, b) => (a / b).toFixed(2);

function compare(kind, size, flags, createScorer) {
  return withGraph(kind, size, async (graph) => {
    const theirs = await gibbs([resolve(dw)], graph, 'dw', `${flags} -t 2`);
    const ours = await gibbs(OURS, graph, 'ours', `${flags} -t 2`);
    const score = await createScorer(graph);
    console.log(`${kind} ${size}, ${flags}`);
    console.log(`  dw        ${describe(theirs)}, ${score(theirs)}`);
    console.log(`  deepdive  ${describe(ours)}, ${score(ours)}`);
    console.log(
      `  ${ratio(theirs.wall, ours.wall)} times as fast (${ratio(theirs.cpu, ours.cpu)} by CPU), ` +
        `in ${ratio(ours.megabytes, theirs.megabytes)} of the memory`,
    );
  });
}

/** Sampling time is a long run's time minus that of a run which only reads, compiles and writes. */
function threads() {
  return withGraph('grid', 1_000_000, async (graph) => {
    const seconds = [];
    console.log('grid 1000000, -l 0 -i 2000');
    for (const count of [1, 2]) {
      const short = await gibbs(OURS, graph, 'ours', `-l 0 -i 1 --burn_in 0 -t ${count}`);
      const long = await gibbs(OURS, graph, 'ours', `-l 0 -i 2000 -t ${count}`);
      seconds.push({ all: long.wall, sampling: long.wall - short.wall });
      console.log(
        `  -t ${count}  ${describe(long)}; sampling ${seconds.at(-1).sampling.toFixed(2)} s`,
      );
    }
    const [one, two] = seconds;
    console.log(
      `  two threads sample ${ratio(one.sampling, two.sampling)} times as fast ` +
        `(${ratio(one.all, two.all)} for the whole process)`,
    );
  });
}

async function size() {
  const runs = [];
  console.log('grid, -l 0 -i 100');
  for (const variables of [1_400_000, 14_000_000]) {
    await withGraph('grid', variables, async (graph) => {
      runs.push(await gibbs(OURS, graph, 'ours', '-l 0 -i 100 -t 2'));
      const gigabytes = (statSync(join(graph, 'factors')).size / 1e9).toFixed(2);
      console.log(`  ${variables} variables, ${gigabytes} GB of factors: ${describe(runs.at(-1))}`);
    });
  }
  const [small, large] = runs;
  console.log(
    `  ten times the size takes ${ratio(large.wall, small.wall)} times as long ` +
      `(${ratio(large.cpu, small.cpu)} by CPU)`,
  );
}

const PARTS = {
  kbc: () => compare('kbc', 200_000, '-l 100 -i 100', brierScorer),
  grid: () => compare('grid', 1_000_000, '-l 0 -i 100', errorScorer),
  crf: () => compare('crf', 50_000, '-l 100 -i 100', brierScorer),
  threads,
  size,
};

if (!tools || !chosen.every((part) => Object.hasOwn(PARTS, part))) {
  console.error(`usage: node bench/sampler.js DW TOOLS [${Object.keys(PARTS).join('] [')}]`);
  process.exit(2);
}
for (const part of chosen.length > 0 ? chosen : Object.keys(PARTS)) await PARTS[part]();
