// Times the UDF runner against a bare pipe, and the kits' generic features against DeepDive's ddlib,
// in CPU seconds. Run `npm run build` first; needs Linux and Python 3. The features also need a
// checkout of HazyResearch/deepdive, which DEEPDIVE_UPSTREAM names.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { packageFile } from '#base/installation';
import { encodeRows } from '#files/formats';
import { runUdf, toolEnvironment } from '#functions/udf';
import { annotate, relationFeatures } from '#functions/udf-kit';

const ROWS = 500_000;
const PAIRS = 10_000;
const COLUMNS = [
  { name: 'id', type: 'int' },
  { name: 'words', type: 'text[]' },
];
const UDFS = {
  'same.ts': `import { extractor } from 'deepdive-ts/udf';
const columns = { id: 'int', words: 'text[]' };
export default extractor({ input: columns, output: columns }, (row) => [row]);`,
  'same.py': `from deepdive import *
@tsj_extractor
@returns(id="int", words="text[]")
def same(id="int", words="text[]"):
    yield [id, words]`,
};
const PYTHON_FEATURES = `
import inspect, json, sys, time
inspect.getargspec = inspect.getfullargspec  # DeepDive's ddlib imports it, and Python has dropped it
import ddlib
s, kin = json.load(sys.stdin)
markup = zip(s["tokens"], s["lemmas"], s["posTags"], s["nerTags"], [h - 1 for h in s["depHeads"]], s["depTypes"])
words = [ddlib.Word(None, None, *each) for each in markup]
if kin: ddlib.dictionaries["kin"] = set(kin)
start = time.process_time()
for _ in range(${PAIRS}): list(ddlib.get_generic_features_relation(words, ddlib.Span(3, 2), ddlib.Span(12, 2)))
print(time.process_time() - start)`;

/** The CPU time that `work` takes, in this process and in child processes that have ended. */
async function cpuSeconds(work) {
  const now = () => {
    const ticks = readFileSync('/proc/self/stat', 'utf8').split(') ')[1].split(' ').slice(11, 15);
    return ticks.reduce((sum, each) => sum + each / 100, 0);
  };
  const start = now();
  await work();
  while (process.getActiveResourcesInfo().includes('ProcessWrap')) await sleep(5);
  return now() - start;
}

function* copyText(count) {
  for (let first = 0; first < count; first += 1000) {
    const row = (_, at) => `${first + at}\t{Ann,Lee,married,Bob,in,"the spring",of,${at}}\n`;
    yield Buffer.from(Array.from({ length: Math.min(1000, count) }, row).join(''));
  }
}

function report(what, seconds, baseline, against) {
  const ratio = (seconds / baseline).toFixed(2);
  console.log(
    `${what}: ${seconds.toFixed(2)} s, ${ratio} of ${against} (${baseline.toFixed(2)} s)`,
  );
}

async function timeRunner(folder) {
  const env = { ...process.env, ...toolEnvironment() };
  const context = {
    folder,
    env: {},
    signal: new AbortController().signal,
    onStderr: console.error,
  };
  for (const [count, repeats] of [
    [ROWS, 1],
    [1, 10],
  ]) {
    const rows = [...copyText(count)];
    const lines = [];
    for await (const chunk of encodeRows(rows, 'tsj', COLUMNS)) lines.push(chunk);
    writeFileSync(join(folder, 'rows.tsj'), Buffer.concat(lines));
    // With `env`, the runner starts Node just as the bare pipe does, and not by its quicker launcher.
    for (const command of ['env node same.ts', 'python3 same.py']) {
      const udf = { name: 'same', command, format: 'tsj', inputs: COLUMNS, outputs: COLUMNS };
      let [bare, run] = [0, 0];
      for (let again = 0; again < repeats; again++) {
        const pipe = `cat rows.tsj | ${command} | cat >/dev/null`;
        bare += await cpuSeconds(() => execFileSync('sh', ['-c', pipe], { cwd: folder, env }));
        run += await cpuSeconds(async () => {
          for await (const chunk of runUdf(udf, rows, context)) void chunk;
        });
      }
      report(`${command} on ${count} rows`, run / repeats, bare / repeats, 'a bare pipe');
    }
  }
}

async function timeFeatures(ddlib) {
  const [sentence] = await annotate(
    'Late last spring Ann Lee, a painter from Ohio, married Bob Stone at the farm where her ' +
      'brother and his wife have kept bees for twenty years.',
  );
  for (const kin of [[], ['marry', 'brother', 'wife']]) {
    const input = JSON.stringify([sentence, kin]);
    const [ours, theirs] = [packageFile('libs/functions/udf/python'), ddlib].map((PYTHONPATH) => {
      const env = { ...process.env, PYTHONPATH };
      return Number(execFileSync('python3', ['-B', '-c', PYTHON_FEATURES], { env, input }));
    });
    const options = { dictionaries: kin.length > 0 ? { kin: new Set(kin) } : {} };
    const typescript = await cpuSeconds(() => {
      for (let pair = 0; pair < PAIRS; pair++) {
        relationFeatures(sentence, { begin: 3, end: 5 }, { begin: 12, end: 14 }, options);
      }
    });
    const what = `features of ${PAIRS} pairs, ${kin.length > 0 ? 'one' : 'no'} dictionary`;
    report(`Python ${what}`, ours, theirs, "DeepDive's ddlib");
    report(`TypeScript ${what}`, typescript, theirs, "DeepDive's ddlib");
  }
}

const folder = mkdtempSync(join(tmpdir(), 'udf-bench-'));
try {
  for (const [name, source] of Object.entries(UDFS)) writeFileSync(join(folder, name), source);
  await timeRunner(folder);
} finally {
  rmSync(folder, { recursive: true });
}
const ddlib = resolve(process.env.DEEPDIVE_UPSTREAM ?? packageFile('../deepdive'), 'ddlib');
if (existsSync(ddlib)) await timeFeatures(ddlib);
else console.error(`Skipping the features: ${ddlib} is absent.`);
