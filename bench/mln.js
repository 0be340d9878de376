// The cost of the most likely world that `deepdive mln map` finds on Tuffy's samples, and its CPU
// time, beside Tuffy's. Needs Linux, and a checkout of HazyResearch/tuffy in DEEPDIVE_TUFFY.
// TUFFY is a command that runs Tuffy, such as `java -jar tuffy.jar -conf tuffy.conf`. Without it,
// the baseline is a recorded run of Tuffy. Usage: node bench/mln.js [class] [cse]
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { packageFile } from '#base/installation';
import { DEEPDIVE, measure } from './scratch.js';

const RECORDED = { class: { cost: 361.56, seconds: 29 }, cse: { cost: 2890.32, seconds: 43 } };
const samples = resolve(process.env.DEEPDIVE_TUFFY ?? packageFile('../tuffy'), 'samples');
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(RECORDED);
if (!existsSync(samples) || !names.every((name) => name in RECORDED)) {
  console.error('usage: DEEPDIVE_TUFFY=CHECKOUT node bench/mln.js [class] [cse]');
  process.exit(1);
}

/** The user and system time of the children that have ended. */
function childSeconds() {
  const fields = readFileSync('/proc/self/stat', 'utf8').split(') ').at(-1).split(' ');
  return (Number(fields[13]) + Number(fields[14])) / 100;
}

const folder = mkdtempSync(join(tmpdir(), 'deepdive-bench-'));
const rows = [];
try {
  for (const name of names) {
    const [program, evidence, query] = ['prog.mln', 'evidence.db', 'query.db'].map((file) =>
      join(samples, name, file),
    );
    const answer = join(folder, 'answer.txt');
    const files = ['-i', program, '-e', evidence];
    async function scored(command) {
      rmSync(answer, { force: true });
      const before = childSeconds();
      const { stderr } = await measure([...command, ...files, '-r', answer]);
      const seconds = childSeconds() - before;
      return {
        seconds,
        clauses: /([\d,]+) clauses;/.exec(stderr)?.[1],
        cost: Number(execFileSync(DEEPDIVE, ['mln', 'cost', ...files, '--world', answer])),
      };
    }
    const { TUFFY } = process.env;
    const tuffy = TUFFY
      ? await scored(['sh', '-c', `${TUFFY} "$@"`, 'tuffy', '-queryFile', query])
      : RECORDED[name];
    for (const seed of [0, 1, 2]) {
      const ours = await scored([
        DEEPDIVE,
        'mln',
        'map',
        '--query-file',
        query,
        '--seed',
        String(seed),
      ]);
      rows.push({
        sample: name,
        seed,
        'ground clauses': ours.clauses,
        cost: ours.cost.toFixed(2),
        'CPU s': ours.seconds.toFixed(1),
        Tuffy: TUFFY ? 'run' : 'recorded',
        'its cost': tuffy.cost.toFixed(2),
        'its CPU s': tuffy.seconds.toFixed(1),
        'time ratio': (ours.seconds / tuffy.seconds).toFixed(2),
      });
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
console.table(rows);
