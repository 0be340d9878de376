// Times `deepdive load` against psql's bare COPY of the same rows, and a UDF task against piping
// those rows through the same UDF and copying the result in. Needs psql and Python 3.
import { appendFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { databaseUrl } from '#project';
import { DEEPDIVE, measure, medianSeconds, withScratchHome, writeFiles } from './scratch.js';

// Unbuffered output would make Python's own writes hide every other cost.
delete process.env.PYTHONUNBUFFERED;

const ROWS = 1_000_000;
const COLUMNS = 'id bigint, name text, score float, note text';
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
    'app.ddlog': `r(${COLUMNS}). words(id bigint, word text).
      function f over rows like r returns rows like words implementation "f.py" handles tsv lines.
      words += f(a, b, c, d) :- r(a, b, c, d).`,
    'f.py': `import sys
for line in sys.stdin:
    id, _, _, note = line.rstrip("\\n").split("\\t")
    print(id, max(note.split(), key=len).upper(), sep="\\t")`,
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
  const task = async () => {
    const { stderr } = await deepdive(['redo', 'f']);
    return { seconds: Number(/^done +udf\/f .*\(([\d.]+) s\)/m.exec(stderr)[1]) };
  };
  report('UDF task', await medianSeconds(3, task), await medianSeconds(3, () => shell(pipes)));

  writeRows(join(cwd, 'more.tsv'), 'tsv', 10 * ROWS);
  for (const file of ['rows.tsv', 'more.tsv']) {
    const load = await afresh(() => deepdive(['load', 'r', file], 'own'));
    const udf = await deepdive(['redo', 'f'], 'own');
    console.log(
      `${file}: load ${load.megabytes.toFixed(0)} MB, UDF ${udf.megabytes.toFixed(0)} MB`,
    );
  }
});
