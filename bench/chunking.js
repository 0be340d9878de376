// Runs examples/chunking on all of CoNLL-2000, and scores its test set's chunks. Run `npm run build` first.
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { select, withConnection } from '#base/database';
import { packageFile } from '#base/installation';
import { joinRow } from '#files/formats';
import { databaseUrl } from '#store/project';
import { DEEPDIVE, measure, withScratchHome, writeFiles } from './scratch.js';

const data = process.env.DEEPDIVE_TEST_DATA ?? packageFile('../shared/data');

/** Each sentence is a list of [word, part of speech, tag]. */
function readSentences(name) {
  const text = gunzipSync(readFileSync(resolve(data, 'conll2000', name))).toString();
  const sentences = text.split(/^null null null\s*$/m).map((lines) => lines.trim());
  return sentences
    .filter(Boolean)
    .map((lines) => lines.split('\n').map((line) => line.trim().split(/\s+/)));
}

/** As in CoNLL's scorer, an I- tag begins a chunk unless it continues one of the same type. */
function chunksOf(tags, sentence) {
  const chunks = [];
  for (const [at, tag] of tags.entries()) {
    const goesOn = tag.startsWith('I-') && tags[at - 1]?.slice(2) === tag.slice(2);
    if (goesOn) chunks.at(-1)[2] = at;
    else if (tag !== 'O') chunks.push([sentence, at, at, tag.slice(2)]);
  }
  return chunks.map(String);
}

await withScratchHome(async (home) => {
  const [train, test] = ['train.txt.gz', 'test.txt.gz'].map(readSentences);
  const rows = [...test, ...train].flatMap((words, sentence) =>
    words.map(([word, pos, tag], at) =>
      joinRow([`${sentence}`, `${at}`, word, pos, sentence < test.length ? null : tag]),
    ),
  );
  const cwd = join(home, 'chunking');
  cpSync(packageFile('examples/chunking'), cwd, { recursive: true });
  rmSync(join(cwd, 'input'), { recursive: true });
  writeFiles(cwd, { 'input/words.tsv': rows.join('') });
  const { seconds, megabytes, stderr } = await measure([DEEPDIVE, 'do', 'guesses'], {
    cwd,
    memory: 'all',
  });
  console.log(stderr.replace(/^(start|\.\.\.).*\n/gm, ''));

  const query = `
    SELECT sentence, array_agg(tag ORDER BY position) AS tags
    FROM (SELECT sentence, position, min(tag) AS tag FROM guesses GROUP BY 1, 2) AS best GROUP BY 1`;
  const guessed = await withConnection(await databaseUrl(cwd), (db) => select(db, query));
  const found = guessed.flatMap(({ sentence, tags }) => chunksOf(tags, sentence));
  const truth = new Set(
    test.flatMap((words, sentence) =>
      chunksOf(
        words.map(([, , tag]) => tag),
        sentence,
      ),
    ),
  );
  const f1 = (200 * found.filter((chunk) => truth.has(chunk)).length) / (found.length + truth.size);
  console.log(
    `F1 ${f1.toFixed(2)} on ${truth.size} chunks; ${seconds.toFixed(0)} s, ${megabytes.toFixed(0)} MB with PostgreSQL`,
  );
});
