// Scores examples/spouse on Snorkel's Spouse set, whose pairs were labelled by crowd workers.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { packageFile } from '#base/installation';

const tools = process.env.DEEPDIVE_GRAPH_TOOLS ?? packageFile('../shared/tools');
const SCORER = resolve(tools, 'score-spouse.mjs');
const SEEDS = [1, 2, 3];
const FIGURES = ['candidateRecall', 'precision', 'recall', 'f1', 'brier', 'calibrationError'];

const md5 = (text) => createHash('md5').update(text).digest('hex');
const sortedBy = (items, key) =>
  items
    .map((item) => [key(item), item])
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, item]) => item);

function readSet(data, name) {
  const read = (file) =>
    String(gunzipSync(readFileSync(resolve(data, `gold/spouse/${file}.jsonl.gz`))))
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  return { texts: read(name), pairs: read(`${name}-gold`) };
}

/** The example was tuned on the half of the articles whose ids have the lower MD5. */
function readArticles(data) {
  const { texts, pairs } = readSet(data, 'articles');
  const sorted = sortedBy(texts, ({ id }) => md5(id));
  const half = (texts) => {
    const ids = new Set(texts.map(({ id }) => id));
    return { texts, pairs: pairs.filter((pair) => ids.has(pair.doc_id)) };
  };
  const middle = sorted.length >> 1;
  return { texts, tuning: half(sorted.slice(0, middle)), other: half(sorted.slice(middle)) };
}

function canScore(data) {
  const lacking = [SCORER, resolve(data, 'gold/spouse')].filter((path) => !existsSync(path));
  if (lacking.length > 0) console.log(`scoring is skipped, for want of ${lacking.join(' and ')}`);
  else console.log(`${''.padEnd(44)}candidate precision    recall        F1     Brier    calib.`);
  return lacking.length === 0;
}

function score(app, { pairs }, mentions) {
  const gold = pairs.map((pair) => JSON.stringify(pair));
  const found = mentions.map((row) => row.slice(1).join('\t'));
  const files = [app.write('gold.jsonl', gold), app.write('found.tsv', found)];
  return JSON.parse(execFileSync(process.execPath, [SCORER, ...files], { encoding: 'utf8' }));
}

/** Prints the mean of some scores. */
function report(name, ...scores) {
  const mean = (figure) => scores.reduce((sum, each) => sum + each[figure], 0) / scores.length;
  const cell = (figure) => mean(figure).toFixed(figure === 'brier' ? 4 : 3);
  console.log(name.padEnd(43) + FIGURES.map((figure) => cell(figure).padStart(10)).join(''));
}

/** By `pair_id`, the crowd's label for each candidate whose two names overlap a judged pair's. */
function crowdLabels(mentions, pairs) {
  const overlap = (a, b) => a[0] < b[1] && b[0] < a[1];
  const byText = new Map(pairs.map((pair) => [pair.doc_id, []]));
  for (const pair of pairs) byText.get(pair.doc_id).push(pair);
  const labels = new Map();
  for (const [id, text, ...fields] of mentions) {
    const [a, b] = [fields.slice(0, 2).map(Number), fields.slice(2, 4).map(Number)];
    const match = byText
      .get(text)
      ?.find(
        ({ span1, span2 }) =>
          (overlap(a, span1) && overlap(b, span2)) || (overlap(a, span2) && overlap(b, span1)),
      );
    if (match) labels.set(id, match.label);
  }
  return labels;
}

/**
 * Labels candidates of the tuning half as the crowd did, and scores the other half. A drawn
 * candidate that is in the other half, or that the crowd did not judge, is passed over for the next.
 */
async function scoreWithLabels(app, unlabelled, tuning, other) {
  const labels = crowdLabels(unlabelled, tuning.pairs);
  // No command removes labels, and the app's folder has a copy from which they would come back.
  async function forgetLabels() {
    await app.deepdive('sql', 'DROP SCHEMA dd_labelling CASCADE');
    rmSync(join(app.folder, '.deepdive/labels.json'));
    await app.deepdive('run');
    if (String(await app.mentions()) !== String(unlabelled))
      throw new Error("one trial's labels would carry over into the next");
  }
  async function label(ids, count, ...flags) {
    const rows = ids.filter((id) => labels.has(id)).map((id) => `${id},${labels.get(id)}`);
    if (rows.length < count) throw new Error(`the crowd judged only ${rows.length} of those drawn`);
    const file = app.write('labels.csv', ['pair_id,label', ...rows.slice(0, count)]);
    await app.deepdive('labels', 'import', 'has_spouse', file, ...flags);
  }
  function atRandom(count, seed) {
    const shuffled = sortedBy([...labels.keys()], (id) => md5(`${seed} ${id}`));
    return label(shuffled, count, '--random');
  }
  async function byOurDraw(count, seed) {
    rmSync(join(app.folder, 'drawn.tsv'), { force: true });
    const options = ['--size', String(6 * count), '--seed', String(seed)];
    await app.deepdive('labels', 'draw', 'has_spouse', 'drawn.tsv', ...options);
    const ids = app.read('drawn.tsv').map(([id]) => id);
    await label(ids, count);
  }

  const trials = [
    { name: '100 labels by our draw', count: 100, draw: byOurDraw, scores: [] },
    { name: '300 labels by our draw', count: 300, draw: byOurDraw, scores: [] },
    { name: '1,000 random labels', count: 1000, draw: atRandom, scores: [] },
  ];
  for (const seed of SEEDS) {
    for (const { name, count, draw, scores } of trials) {
      await draw(count, seed);
      await app.deepdive('run');
      scores.push(score(app, other, await app.mentions()));
      report(`  ${name}, seed ${seed}`, scores.at(-1));
      await forgetLabels();
    }
  }
  for (const { name, scores } of trials) report(`the other half, ${name}`, ...scores);
}

export async function scoreArticles(app, data) {
  if (!canScore(data)) return;
  const { texts, tuning, other } = readArticles(data);
  const mentions = await app.runOn(texts);
  report('articles, the half tuned on', score(app, tuning, mentions));
  report('articles, the other half', score(app, other, mentions));
  await scoreWithLabels(app, mentions, tuning, other);
}

export async function scoreSentences(newApp, data) {
  if (!canScore(data)) return;
  for (const name of ['test', 'dev']) {
    const [app, set] = [newApp(name), readSet(data, name)];
    report(`${name} sentences`, score(app, set, await app.runOn(set.texts)));
  }
  console.log("Snorkel's published F1 on nearly the same test set is 0.574");
}
