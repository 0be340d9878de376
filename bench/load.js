// Times `deepdive load` against psql's bare COPY of the same rows, and a UDF task against piping
// those rows through the same UDF and copying the result in. Needs psql and Python 3.
import { appendFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { databaseUrl } from '#store/project';
import { DEEPDIVE, measure, medianSeconds, withScratchHome, writeFiles } from './scratch.js';

// Unbuffered output would make Python's own writes hide every other cost.
delete process.env.PYTHONUNBUFFERED;

const ROWS = 1_000_000;
const COLUMNS = 'id bigint, name text, score float, note text';
const program = (name) => `r(${COLUMNS}). words(id bigint, word text).
  function ${name} over rows like r returns rows like words implementation "f.py" handles tsv lines.
  words += ${name}(a, b, c, d) :- r(a, b, c, d).`;
const python = (word) => `import re, sys
def shape(word):
    return re.sub(r"(.)\\1+", r"\\1", re.sub(r"[0-9]", "9", re.sub(r"[a-z]", "a", word)))
for line in sys.stdin:
    id, _, _, note = line.rstrip("\\n").split("\\t")
    print(id, ${word}, sep="\\t")`;
// The first does next to nothing, so that only our own cost shows. The second makes one feature.
const UDFS = {
  'the longest word': python('max(note.split(), key=len).upper()'),
  "the row's word shapes": python('shape(note)'),
};
const SPELLINGS = {
  tsv: (fields) => fields.join('\t'),
  csv: (fields) => fields.join(','),
  tsj: (fields) => fields.map((field) => JSON.stringify(field)).join('\t'),
};

function writeRows(path, format, count) {
  for (let from = 0; from < count; from += 100_000) {
    const lines = Array.from({ length: 100_000 }, (_, i) => from + i).map((id) =>
      SPELLINGS[format]([id, `name ${id % 9973}`, id / 8, `some words about row number ${id}`]),
    );
    appendFileSync(path, `${lines.join('\n')}\n`);
  }
}

const report = (what, ours, bare) =>
  console.log(
    `${what}: ${ours.toFixed(2)} s against ${bare.toFixed(2)} s, ${(ours / bare).toFixed(2)} ×`,
  );

await withScratchHome(async (home) => {
  const cwd = join(home, 'app');
  writeFiles(cwd, {
    'app.ddlog': program('f'),
  });
  const env = { ...process.env, URL: await databaseUrl(cwd) };
  const deepdive = (args, memory) => measure([DEEPDIVE, ...args], { cwd, memory });
  const shell = (script) => measure(['bash', '-euc', script], { cwd, env });
  const afresh = async (run) => {
    await deepdive(['create', 'table', 'r']);
    await deepdive(['sql', 'DROP TABLE IF EXISTS bare; CREATE TABLE bare (LIKE r); CHECKPOINT']);
    return run();
  };

  for (const format of Object.keys(SPELLINGS)) {
    writeRows(join(cwd, `rows.${format}`), format, ROWS);
    const [file, how] = format === 'csv' ? ['rows.csv', 'CSV'] : ['rows.tsv', ''];
    const copy = () => shell(`psql "$URL" -c "COPY bare FROM STDIN ${how}" <${file}`);
    const bare = await medianSeconds(3, () => afresh(copy));
    const ours = await medianSeconds(3, () =>
      afresh(() => deepdive(['load', 'r', `rows.${format}`])),
    );
    report(`load ${format}`, ours, bare);
  }

  const cores = availableParallelism();
  const pipes = `psql "$URL" -c "DROP TABLE IF EXISTS piped; CREATE TABLE piped (id bigint, word text)"
    for part in $(seq 0 ${cores - 1}); do
      psql "$URL" -c "COPY (SELECT * FROM r WHERE id % ${cores} = $part) TO STDOUT" |
        python3 f.py | psql "$URL" -c "COPY piped FROM STDIN" &
    done; wait`;
  await deepdive(['mark', 'done', 'r']);
  const task = async (...args) => {
    const { stderr } = await deepdive(args);
    return { seconds: Number(/^done +udf\/f.*\(([\d.]+) s\)/m.exec(stderr)[1]) };
  };
  // Under a new name, a function has no cached results, and no earlier output to be compared with.
  let name = 'f';
  const firstTask = async () => {
    writeFiles(cwd, { 'app.ddlog': program((name += 'f')) });
    await deepdive(['sql', 'CHECKPOINT']);
    return task('do', name);
  };
  for (const [what, script] of Object.entries(UDFS).reverse()) {
    writeFiles(cwd, { 'f.py': script });
    const piped = await medianSeconds(3, () => shell(pipes));
    report(`UDF task, ${what}`, await medianSeconds(3, firstTask), piped);
  }

  writeRows(join(cwd, 'more.tsv'), 'tsv', 10 * ROWS);
  for (const file of ['rows.tsv', 'more.tsv']) {
    const load = await afresh(() => deepdive(['load', 'r', file], 'own'));
    writeFiles(cwd, { 'app.ddlog': program((name += 'f')) });
    const udf = await deepdive(['do', name], 'own');
    console.log(
      `${file}: load ${load.megabytes.toFixed(0)} MB, UDF ${udf.megabytes.toFixed(0)} MB`,
    );
  }
});
