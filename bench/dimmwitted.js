// The DimmWitted library's speed: node bench/dimmwitted.js [THREADS]
// The data is that of DimmWitted's tutorial: 100,000 rows of 100 ones, 80% of them labelled 1.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isMainThread } from 'node:worker_threads';
import { builtFile, packageFile } from '#base/installation';
import { Random } from '#base/random';
import { runPool } from '#base/threads';
import { open, train } from '#solvers/dimmwitted';

// An epoch and its baseline must run on the very same threads, which `train` does not offer.
const inner = (name) =>
  import(pathToFileURL(builtFile(`libs/solvers/dimmwitted/src/linear/${name}.ts`)));
const [sgd, { surveyExamples }] = await Promise.all([inner('sgd'), inner('examples')]);

const [ROWS, FEATURES, ROUNDS] = [100_000, 100, 200];
const REPLICATIONS = ['single-thread', 'per-core', 'per-node', 'per-machine'];
const READ = -1;

/** On each thread: an epoch of SGD, or, as its baseline, only reading the same rows. */
export function createKernel(job) {
  const binary = readFileSync(packageFile('dist/libs/solvers/dimmwitted/assembly/plain-read.wasm'));
  const { memory, values } = job.lines;
  const { read } = new WebAssembly.Instance(new WebAssembly.Module(binary), { env: { memory } })
    .exports;
  const stepBytes = values.byteLength / job.steps;
  const learn = sgd.createKernel(job);
  return (chunk, epoch) => {
    const { first, count } = job.shards[chunk];
    if (epoch === READ) read(values.byteOffset + stepBytes * first, stepBytes * count);
    else learn(chunk, epoch);
  };
}

/** Milliseconds on the clock, and of all threads' processor time. */
function now() {
  const { user, system } = process.cpuUsage();
  return { wall: performance.now(), cpu: (user + system) / 1000 };
}

const between = (from, to) => ({ wall: to.wall - from.wall, cpu: to.cpu - from.cpu });

/** Runs the library's own epochs, averaging included, with a read after each. */
export function lead(job, pool) {
  const rounds = [];
  let run, start;
  sgd.lead(job, {
    share: (...values) => (run = pool.share(...values)),
    progress() {
      const middle = now();
      run(0, job.shards.length, READ);
      const end = now();
      if (start) rounds.push({ epoch: between(start, middle), read: between(middle, end) });
      start = end;
    },
  });
  return rounds;
}

const median = (times) => times.toSorted((a, b) => a - b)[times.length >> 1];
const round = (value, digits) => Number(value.toFixed(digits));

function tutorialData() {
  const random = new Random(1);
  const columns = FEATURES + 1;
  const values = new Float64Array(ROWS * columns).fill(1);
  for (let end = columns; end <= values.length; end += columns) {
    if (random.next() > 0.8) values[end - 1] = 0;
  }
  return { rows: ROWS, columns, values };
}

function rowLoss(row, model) {
  let score = 0;
  for (let at = 0; at < model.length; at++) score += row[at] * model[at];
  return Math.log1p(Math.exp(score)) - row[model.length] * score;
}

function rowStep(row, model, stepSize) {
  let score = 0;
  for (let at = 0; at < model.length; at++) score += row[at] * model[at];
  const pull = stepSize * (row[model.length] - 1 / (1 + Math.exp(-score)));
  for (let at = 0; at < model.length; at++) model[at] += pull * row[at];
}

async function registeredFunctions(data, replication) {
  const engine = open(data, new Float64Array(FEATURES), replication);
  const [loss, step] = [engine.registerRow(rowLoss), engine.registerRow(rowStep)];
  const before = (await engine.exec(loss)) / ROWS;
  const times = [];
  for (let epoch = 0; epoch < 10; epoch++) {
    const start = performance.now();
    await engine.exec(step, 1e-5);
    times.push(performance.now() - start);
  }
  const after = (await engine.exec(loss)) / ROWS;
  await engine.close();
  return {
    'first loss': round(before, 4),
    'last loss': round(after, 4),
    'epoch, ms': round(median(times), 1),
  };
}

async function builtIn(data, options) {
  const training = { ...options, l2: 1 / ROWS, epochs: ROUNDS, seed: 0 };
  const job = sgd.prepareSgd(surveyExamples(data, options.loss, true), training);
  const rounds = await runPool(fileURLToPath(import.meta.url), job, options);
  const typical = (what, clock) => median(rounds.map((each) => each[what][clock]));
  const start = performance.now();
  const { objective } = await train(data, { ...options, epochs: 10 });
  return {
    'epoch, ms': round(typical('epoch', 'wall'), 2),
    'read, ms': round(typical('read', 'wall'), 2),
    'of read speed': round(typical('read', 'wall') / typical('epoch', 'wall'), 2),
    'by CPU time': round(typical('read', 'cpu') / typical('epoch', 'cpu'), 2),
    'train, ms': round(performance.now() - start, 0),
    objective: round(objective, 4),
  };
}

async function main() {
  const threads = Number(process.argv[2] ?? availableParallelism());
  const data = tutorialData();
  const [registered, built] = [{}, {}];
  for (const modelReplication of REPLICATIONS) {
    const replication = { modelReplication, threads };
    registered[modelReplication] = await registeredFunctions(data, replication);
    for (const loss of ['logistic', 'svm', 'least-squares']) {
      built[`${loss}, ${modelReplication}`] = await builtIn(data, { ...replication, loss });
    }
  }
  console.log(`Registered functions, 10 epochs on ${threads} threads`);
  console.table(registered);
  console.log(`Built-in SGD: medians of ${ROUNDS} epochs, then a whole train() of 10`);
  console.table(built);
}

if (isMainThread) await main();
