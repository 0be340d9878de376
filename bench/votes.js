// Scores apps with `@votes`: three WRENCH sets, without and with their dev labels, and planted
// voters against Bayes's posterior. Run `npm run build` first.   node bench/votes.js [NAME…]
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { select, withConnection } from '#base/database';
import { packageFile } from '#base/installation';
import { Random } from '#base/random';
import { databaseUrl } from '#store/project';
import { DEEPDIVE, measure, withScratchHome, writeFiles } from './scratch.js';

const data = process.env.DEEPDIVE_TEST_DATA ?? packageFile('../shared/data');

/** Test accuracy of a majority vote, and of logistic regression on the dev labels. */
const WRENCH = {
  youtube: { classes: 2, majority: 0.776, regression: 0.904 },
  trec: { classes: 6, majority: 0.576, regression: 0.806 },
  semeval: { classes: 9, majority: 0.71, regression: 0.825 },
};
const PLANTED = {
  balanced: [0.5, 0.5],
  rare: [0.95, 0.05],
  categorical: [0.4, 0.3, 0.2, 0.1],
};

const BOOLEAN_APP = `
fact?(id int).
fact(id) = NULL :- item(id).

@votes("fact")
votes(id int, vote int, rule text).
votes(id, 2 * class - 1, rule) :- ballot(id, class, rule).`;

const CATEGORICAL_APP = `
classes(class int).
fact?(@key id int, class int).
fact(id, class) = NULL :- item(id), classes(class).

@votes("fact")
votes(id int, class int, vote int, rule text).
votes(id, class, 1, rule) :- ballot(id, class, rule).`;

const range = (length) => Array.from({ length }, (_, at) => at);
const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
const mean = (numbers) => sum(numbers) / numbers.length;
const tsj = (rows) =>
  rows.map((row) => `${row.map((value) => JSON.stringify(value)).join('\t')}\n`).join('');

/** Writes an app of items, which have `votes` (a class, or −1) and perhaps `features`. */
function writeApp(app, classes, items) {
  const boolean = classes === 2;
  const features = items.flatMap(({ features = [] }, id) => features.map((each) => [id, each]));
  const ballots = items.flatMap(({ votes }, id) =>
    votes.flatMap((vote, rule) => (vote < 0 ? [] : [[id, vote, `rule ${rule}`]])),
  );
  const learned = `
feature(id int, feature text).
@weight(${boolean ? 'f' : 'f, class'})
fact(${boolean ? 'id' : 'id, class'}) :- feature(id, f).`;
  writeFiles(app, {
    'app.ddlog': `item(id int).
ballot(id int, class int, rule text).
${boolean ? BOOLEAN_APP : CATEGORICAL_APP}
${features.length > 0 ? learned : ''}`,
    'input/item.tsj': tsj(items.map((_, id) => [id])),
    'input/ballot.tsj': tsj(ballots),
    ...(features.length > 0 && { 'input/feature.tsj': tsj(features) }),
    ...(!boolean && { 'input/classes.tsj': tsj(range(classes).map((each) => [each])) }),
  });
}

const deepdive = (app, ...args) => measure([DEEPDIVE, ...args], { cwd: app });

/** Runs the app, and returns each item's probability for each class. */
async function run(app, classes) {
  await deepdive(app, 'run');
  const rows = await withConnection(await databaseUrl(app), (db) =>
    select(db, 'SELECT * FROM fact_inference'),
  );
  const chances = [];
  for (const { id, class: category, expectation } of rows) {
    if (classes === 2) chances[id] = [1 - expectation, expectation];
    else (chances[id] ??= [])[category] = expectation;
  }
  return chances;
}

/** Lower-case words, and pairs of neighbours, of which the first has `^` for the start. */
function wordFeatures(text) {
  const words = text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  return [...new Set([...words, ...words.map((word, at) => `${words[at - 1] ?? '^'} ${word}`)])];
}

function readWrench(name) {
  return ['train', 'dev', 'test'].flatMap((split) =>
    gunzipSync(readFileSync(resolve(data, `gold/wrench/${name}-${split}.jsonl.gz`)))
      .toString()
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
      .map(({ text, votes, label }) => ({ split, votes, label, features: wordFeatures(text) })),
  );
}

async function scoreWrench(app, name) {
  const { classes, majority, regression } = WRENCH[name];
  const items = readWrench(name);
  const idsOf = (split) => range(items.length).filter((id) => items[id].split === split);
  async function accuracy() {
    const chances = await run(app, classes);
    const best = (id) => chances[id].indexOf(Math.max(...chances[id]));
    return mean(idsOf('test').map((id) => Number(best(id) === items[id].label))).toFixed(3);
  }
  writeApp(app, classes, items);
  console.log(`${name}, no labels: ${await accuracy()} (majority vote ${majority})`);

  const labels = idsOf('dev').map((id) => `${id},${items[id].label}${classes > 2 ? ',1' : ''}\n`);
  writeFiles(app, { 'dev.csv': `id,${classes > 2 ? 'class,' : ''}label\n${labels.join('')}` });
  await deepdive(app, 'labels', 'import', 'fact', 'dev.csv');
  console.log(`${name}, dev labels: ${await accuracy()} (logistic regression ${regression})`);
}

/**
 * Six independent voters, of which the last two vote for one class only, and five copies of the
 * worst: two exact, two on some of its facts, and one with noise.
 */
function plant(rates) {
  const random = new Random(1);
  const classes = rates.length;
  const pick = (shares) => {
    let left = random.next();
    return shares.findIndex((share) => (left -= share) < 0);
  };
  const twoSided = (accuracy, coverage) => (truth, vote) =>
    coverage * (vote === truth ? accuracy : (1 - accuracy) / (classes - 1));
  const oneSided = (on, hit, miss) => (truth, vote) =>
    vote !== on ? 0 : truth === on ? hit : miss;
  const voters = [
    twoSided(0.6, 0.8),
    twoSided(0.85, 0.5),
    twoSided(0.75, 0.7),
    twoSided(0.9, 0.3),
    oneSided(1, 0.5, 0.03),
    oneSided(0, 0.4, 0.1),
  ].map((chance) => range(classes).map((y) => range(classes).map((vote) => chance(y, vote))));

  return range(10_000).map(() => {
    const label = pick(rates);
    const votes = voters.map((table) => pick(table[label]));
    const joint = rates.map((rate, y) =>
      voters.reduce((p, table, at) => p * (table[y][votes[at]] ?? 1 - sum(table[y])), rate),
    );
    const [copied] = votes;
    const some = () => (random.next() < 0.6 ? copied : -1);
    const noisy = copied >= 0 && random.next() < 0.2 ? random.below(classes) : copied;
    votes.push(copied, copied, some(), some(), noisy);
    return { label, votes, best: joint.map((p) => p / sum(joint)) };
  });
}

async function scorePlanted(app, name) {
  const classes = PLANTED[name].length;
  const items = plant(PLANTED[name]);
  const brier = (chances) =>
    mean(items.map(({ label }, id) => sum(chances[id].map((p, y) => (p - +(y === label)) ** 2)))) /
    2;
  writeApp(app, classes, items);
  const [ours, best] = [await run(app, classes), items.map(({ best }) => best)].map(brier);
  const excess = (100 * (ours / best - 1)).toFixed(1);
  console.log(`${name}: Brier ${ours.toFixed(4)}, ${excess}% over Bayes's ${best.toFixed(4)}`);
}

const names =
  process.argv.length > 2 ? process.argv.slice(2) : Object.keys({ ...WRENCH, ...PLANTED });
await withScratchHome(async (home) => {
  for (const name of names) {
    await (name in WRENCH ? scoreWrench : scorePlanted)(join(home, name), name);
  }
});
