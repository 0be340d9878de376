// Scores the embedded annotator against CoreNLP's markup of 100 news articles, and times it against
// compromise's own name finder. Run `npm run build` first; needs the spouse test data.
//
//   node bench/annotator.js            the scores and the speed
//   node bench/annotator.js --errors   the PERSON spans that differ, in the tuning half only

import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { text as readText } from 'node:stream/consumers';
import { packageFile } from '#base/installation';
import { readBytes } from '#files/formats';
import { annotate } from '#functions/nlp';

const TARGET = { f1: 0.7, articlesPerSecond: 15 };

async function readRows(name) {
  const file = resolve(process.env.DEEPDIVE_TEST_DATA ?? packageFile('../shared/data'), name);
  if (!existsSync(file)) {
    console.error(`Skipping: ${file} is absent. DEEPDIVE_TEST_DATA names the data's folder.`);
    process.exit(0);
  }
  return (await readText(readBytes(file)))
    .trimEnd()
    .split('\n')
    .map((line) => line.split('\t').map((field) => JSON.parse(field)));
}

const lettersOf = (text) => [...text.matchAll(/[A-Za-z0-9]/g)];

/** For each letter of `copy`, its place in `original`. Skips the stretches that differ. */
function alignLetters(copy, original) {
  const places = new Array(copy.length).fill(-1);
  const agree = (i, j) => original.startsWith(copy.slice(i, i + 12), j);
  for (let i = 0, j = 0; i < copy.length; places[i++] = j++) {
    if (copy[i] === original[j]) continue;
    resume: for (let distance = 1; distance < 1000; distance++) {
      for (let skipped = 0; skipped <= distance && i + skipped < copy.length; skipped++) {
        if (!agree(i + skipped, j + distance - skipped)) continue;
        [i, j] = [i + skipped, j + distance - skipped];
        break resume;
      }
    }
  }
  return places;
}

/**
 * The reference's own offsets do not fit the articles as they are published, and it respells some
 * tokens, so its words are found again by their letters. Punctuation gets no offset.
 */
function referenceSentences(text, rows) {
  const spelt = (token) => (/^-[LR][RSC]B-$/.test(token) ? [] : lettersOf(token));
  const letters = lettersOf(text);
  const sorted = rows.toSorted((a, b) => a[1] - b[1]);
  const copy = sorted.flatMap(([, , tokens]) => tokens.flatMap(spelt));
  const places = alignLetters(copy.join(''), letters.join(''));
  let read = 0;
  return sorted.map(([, , tokens, lemmas, posTags, nerTags, , , depHeads]) => {
    const offsets = tokens.map((token) => {
      const own = spelt(token);
      read += own.length;
      return own.length ? letters[places[read - own.length]]?.index - own[0].index : NaN;
    });
    const endOffsets = offsets.map((offset, i) => offset + tokens[i].length);
    return { tokens, lemmas, posTags, nerTags, offsets, endOffsets, depHeads };
  });
}

function spans(sentences, tag) {
  return sentences.flatMap(({ nerTags, offsets, endOffsets }) =>
    nerTags.flatMap((ner, first) => {
      if (ner !== tag || nerTags[first - 1] === tag) return [];
      let last = first;
      while (nerTags[last + 1] === tag) last++;
      return [`${offsets[first]}-${endOffsets[last]}`];
    }),
  );
}

const isWord = (token) => /^[A-Za-z0-9]/.test(token);

const starts = (sentences) =>
  sentences.flatMap(({ tokens, offsets }) => offsets[tokens.findIndex(isWord)] ?? []);

/** Micro-averaged over articles. `items` lists what must match exactly. */
function f1(articles, items) {
  let [right, found, wanted] = [0, 0, 0];
  for (const { ours, reference } of articles) {
    const [actual, expected] = [items(ours), new Set(items(reference))];
    right += actual.filter((item) => expected.has(item)).length;
    found += actual.length;
    wanted += expected.size;
  }
  return { f1: (2 * right) / (found + wanted), precision: right / found, recall: right / wanted };
}

/** The share of CoreNLP's words, punctuation aside, to which we give the same value. */
function agreement(articles, value) {
  const values = (sentences) =>
    sentences.flatMap((sentence) =>
      sentence.tokens.flatMap((token, i) =>
        isWord(token) && value(sentence, i) !== undefined
          ? [`${sentence.offsets[i]} ${value(sentence, i)}`]
          : [],
      ),
    );
  return f1(articles, values).recall;
}

function scores(articles) {
  const entity = (tag) => f1(articles, (sentences) => spans(sentences, tag));
  const person = entity('PERSON');
  return {
    'PERSON F1': person.f1,
    'PERSON precision': person.precision,
    'PERSON recall': person.recall,
    'LOCATION F1': entity('LOCATION').f1,
    'ORGANIZATION F1': entity('ORGANIZATION').f1,
    'sentence starts, recall': f1(articles, starts).recall,
    'sentence starts, precision': f1(articles, starts).precision,
    tags: agreement(articles, ({ posTags }, i) => posTags[i]),
    lemmas: agreement(articles, ({ lemmas }, i) => lemmas[i].toLowerCase()),
    // The reference gives no head to roots, nor to the prepositions and conjunctions it collapsed.
    heads: agreement(articles, ({ offsets, depHeads }, i) => offsets[depHeads[i] - 1]),
  };
}

function printErrors(articles) {
  for (const { text, ours, reference } of articles) {
    const [actual, expected] = [spans(ours, 'PERSON'), spans(reference, 'PERSON')];
    const show = (label, list, other) => {
      for (const span of list.filter((one) => !other.includes(one))) {
        const [begin, end] = span.split('-').map(Number);
        const [before, after] = [
          text.slice(Math.max(0, begin - 30), begin),
          text.slice(end, end + 20),
        ];
        console.log(`${label} ${before}[${text.slice(begin, end)}]${after}`.replace(/\s+/g, ' '));
      }
    };
    show('extra', actual, expected);
    show('missed', expected, actual);
  }
}

async function cpuSeconds(work) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

async function articlesPerSecond(articles, markUp) {
  const seconds = await cpuSeconds(async () => {
    for (const { text } of articles) await markUp(text);
  });
  return articles.length / seconds;
}

const loading = await cpuSeconds(() => annotate('Ann married Tom.'));
const sentenceRows = await readRows('spouse/sentences-100.tsj.bz2');
const articles = (await readRows('spouse/articles-100.tsj.bz2'))
  .sort(([a], [b]) => (a < b ? -1 : 1))
  .map(([id, text]) => ({ id, text }));
const speed = await articlesPerSecond(articles, annotate);
const thousand = (await readRows('spouse/articles-1000.tsj.bz2')).map(([, text]) => ({ text }));
const warmSpeed = await articlesPerSecond(thousand, annotate);
const megabytes = process.resourceUsage().maxRSS / 1024;
for (const article of articles) {
  article.ours = await annotate(article.text);
  const rows = sentenceRows.filter(([id]) => id === article.id);
  article.reference = referenceSentences(article.text, rows);
}
const [tuning, heldOut] = [0, 1].map((half) => articles.filter((_, i) => i % 2 === half));

if (process.argv.includes('--errors')) {
  printErrors(tuning);
  console.log(scores(tuning));
} else {
  const [tuned, reported] = [scores(tuning), scores(heldOut)];
  const round = (score) => Number(score.toFixed(3));
  console.table(
    Object.fromEntries(
      Object.keys(reported).map((name) => [
        name,
        { 'tuning half': round(tuned[name]), 'held-out half': round(reported[name]) },
      ]),
    ),
  );
  const { default: compromise } = await import('compromise');
  const baseline = await articlesPerSecond(articles, (text) => compromise(text).people().json());
  console.log(
    `loading: ${loading.toFixed(2)} CPU s; peak memory with the data: ${megabytes.toFixed(0)} MB`,
  );
  console.log(
    `articles a CPU second: ${speed.toFixed(0)}, which is ${(speed / baseline).toFixed(1)} times ` +
      `compromise's ${baseline.toFixed(1)}`,
  );
  console.log(`once warm, over 1,000 articles: ${warmSpeed.toFixed(0)} a CPU second`);
  const met = reported['PERSON F1'] >= TARGET.f1 && speed >= TARGET.articlesPerSecond;
  console.log(
    `target (F1 ${TARGET.f1} at ${TARGET.articlesPerSecond} a second): ${met ? 'met' : 'MISSED'}`,
  );
  process.exitCode = met ? 0 : 1;
}
