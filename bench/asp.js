// Times `deepdive asp` and `Control` against bare clingo-wasm and the native clingo, in CPU seconds
// of a whole process. Run `npm run build` first; needs Linux and Debian's gringo package.
//   node bench/asp.js [ROUNDS] [WORKLOAD]
// A round takes about two minutes. With several, it gives the medians.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packageFile } from '#base/installation';

const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');

const WORKLOADS = {
  trivial: () => 'a.',
  // The numbers up to 45 cannot be split into four sets without x + y = z in one of them.
  search: () => `1 { set(X, 1..4) } 1 :- X = 1..45. :- set(X, S), set(Y, S), set(X + Y, S), X <= Y.
    :- set(1, 2..4). :- set(2, 3..4). :- set(3..5, 4).`,
  grounding: () => `edge(X, X + 1) :- X = 1..2000.
    path(X, Y) :- edge(X, Y). path(X, Z) :- path(X, Y), edge(Y, Z). #show.`,
  models: () => '{ p(1..17) }.',
  facts: () => lines(1_000_000, (i) => `r(${i},"t${i % 1000}").`),
};

// Each prints its number of models. A long program does not fit clingo-wasm's string argument.
const BARE = `
  const bytes = require('node:fs').readFileSync(process.argv[1]);
  let at = 0;
  require('clingo-wasm').init({ stdin: () => bytes[at++] ?? null }).then((run) => {
    const result = bytes.length > 1e5 ? run('', 0, ['/dev/stdin']) : run(String(bytes), 0);
    console.log('"Number":', result.Models.Number);
  });`;
const control = (options) => `
  import('deepdive-ts/asp').then(async ({ Control }) => {
    const control = await Control.create({ arguments: ['0'] });
    await control.load(process.argv[1]);
    await control.ground();
    const models = [];
    await control.solve({ ${options} onModel: (model) => models.push(String(model)) });
    console.log('"Number":', models.length);
  });`;

const RUNNERS = {
  native: ['clingo', '0', '--outf=2'],
  bare: [process.execPath, '-e', BARE],
  command: [process.execPath, packageFile('bin/deepdive'), 'asp', '-n0', '--json'],
  Control: [process.execPath, '-e', control('')],
  'Control with a time limit': [process.execPath, '-e', control('timeLimit: 3600,')],
};

function childrenCpuSeconds() {
  const fields = readFileSync('/proc/self/stat', 'utf8').split(') ')[1].split(' ');
  return (Number(fields[13]) + Number(fields[14])) / 100;
}

function measure([program, ...words], file) {
  const before = childrenCpuSeconds();
  const options = { cwd: packageFile('.'), encoding: 'utf8', maxBuffer: 2 ** 30 };
  const { stdout, stderr, error } = spawnSync(program, [...words, file], options);
  const models = /"Number": (\d+)/.exec(stdout)?.[1];
  if (!models) throw error ?? new Error(`${program} failed on ${file}:\n${stderr}`);
  return { seconds: childrenCpuSeconds() - before, models };
}

const [rounds = 1, only] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'deepdive-bench-'));
try {
  for (const [workload, program] of Object.entries(WORKLOADS)) {
    if (only && only !== workload) continue;
    const file = join(folder, `${workload}.lp`);
    writeFileSync(file, program());
    const runs = Object.fromEntries(Object.keys(RUNNERS).map((name) => [name, []]));
    for (let round = 0; round < rounds; round++) {
      for (const name in RUNNERS) runs[name].push(measure(RUNNERS[name], file));
    }
    const counts = new Set(Object.values(runs).flatMap((each) => each.map((run) => run.models)));
    if (counts.size > 1) throw new Error(`the runners disagree on ${workload}: ${[...counts]}`);
    const median = (name) =>
      runs[name].map((run) => run.seconds).sort((a, b) => a - b)[rounds >> 1];
    console.log(`${workload}, ${[...counts]} models`);
    for (const name in RUNNERS) {
      const ratio = (base) =>
        `${median(base) ? (median(name) / median(base)).toFixed(2) : '?'} × ${base}`;
      console.log(
        `  ${name.padEnd(26)}${median(name).toFixed(2)} s, ${ratio('native')}, ${ratio('bare')}`,
      );
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
