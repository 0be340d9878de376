import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { packageFile } from '#base/installation';
import { decodeRows, encodeRows } from '#files/formats';
import { mentionFeatures, relationFeatures } from '#functions/udf-kit';
import {
  describeWithCommand,
  describeWithFiles,
  sharedData,
  upstream,
} from '../../../../test/support/prerequisites.js';
import { runUdf } from './index.js';
import { chunksOf, contextOf, textOf, udfOf } from './testing/app.js';

const LEMMAS = [
  'Ann',
  'wife',
  'of',
  'É😀',
  'ǅ',
  'Ⅷ',
  '1.5',
  '-1e3',
  '1_0',
  '1,0',
  '٣',
  'NaN',
  'Inf',
  '.',
  '0x1',
];

/** Few words and arbitrary heads, so that there are repeated words, cycles and several roots. */
const cases = fc.sample(
  fc.integer({ min: 1, max: 12 }).chain((length) => {
    const each = (values) => fc.array(values, { minLength: length, maxLength: length });
    const lemma = fc.oneof(fc.constantFrom(...LEMMAS), fc.constant('of'));
    const span = fc
      .tuple(fc.nat(length - 1), fc.integer({ min: 1, max: 5 }))
      .map(([begin, size]) => ({ begin, end: Math.min(length, begin + size) }));
    const entries = fc.array(
      fc
        .array(lemma, { minLength: 1, maxLength: 4, size: 'xsmall' })
        .map((words) => words.join(' ')),
    );
    return fc.record({
      sentence: each(lemma).chain((tokens) =>
        fc.record({
          tokens: fc.constant(tokens),
          lemmas: fc.constantFrom(
            tokens,
            tokens.map((token) => token.toLowerCase()),
          ),
          posTags: each(fc.constant('NN')),
          nerTags: each(fc.constantFrom('O', 'O', 'PERSON', null)),
          depTypes: each(fc.constantFrom('nsubj', 'conj')),
          depHeads: each(fc.nat(length)),
        }),
      ),
      first: span,
      second: span,
      dictionaries: fc.dictionary(fc.constantFrom('kin', 'job'), entries),
      lengthBin: fc.integer({ min: 1, max: 6 }),
    });
  }),
  { seed: 5, numRuns: 1500 },
);

const FEATURES_IN_PYTHON = `
import inspect, json, sys
inspect.getargspec = inspect.getfullargspec  # DeepDive's ddlib imports it, and Python has dropped it
import ddlib
def features(case):
    s = case["sentence"]
    markup = zip(s["tokens"], s["lemmas"], s["posTags"], s["nerTags"], [h - 1 for h in s["depHeads"]], s["depTypes"])
    words = [ddlib.Word(None, None, *each) for each in markup]
    first, second = [ddlib.Span(case[k]["begin"], case[k]["end"] - case[k]["begin"]) for k in ("first", "second")]
    ddlib.dictionaries.clear()
    ddlib.dictionaries.update({name: set(entries) for name, entries in case["dictionaries"].items()})
    return [list(ddlib.get_generic_features_mention(words, first, case["lengthBin"])),
            list(ddlib.get_generic_features_relation(words, first, second, case["lengthBin"]))]
json.dump([features(case) for case in json.load(sys.stdin.buffer)], sys.stdout)`;

function featuresInPython(kit) {
  const env = { ...process.env, PYTHONPATH: kit };
  const options = { env, input: JSON.stringify(cases), maxBuffer: 2 ** 28 };
  return JSON.parse(String(execFileSync('python3', ['-B', '-c', FEATURES_IN_PYTHON], options)));
}

describeWithCommand('python3')('generic features', () => {
  test('are the same strings, in the same order, from both kits', () => {
    const typescript = cases.map(({ sentence, first, second, lengthBin, dictionaries }) => {
      const sets = Object.entries(dictionaries).map(([name, entries]) => [name, new Set(entries)]);
      const options = { lengthBin, dictionaries: Object.fromEntries(sets) };
      return [
        mentionFeatures(sentence, first, options),
        relationFeatures(sentence, first, second, options),
      ];
    });
    featuresInPython(packageFile('libs/functions/udf/python')).forEach((features, at) =>
      expect(typescript[at]).toEqual(features),
    );
    const all = typescript.flat(2).join('\n');
    for (const kind of [/^INV_KW_D_.*DICT_/m, /^IN_DICT_.*_NONE/m, /^KW_L_/m, /_NUMBER/])
      expect(all).toMatch(kind);
  });

  describeWithFiles(upstream('ddlib'))("beside DeepDive's ddlib", () => {
    test('are the same bags of strings', () => {
      const [ours, theirs] = [packageFile('libs/functions/udf/python'), upstream('ddlib')].map(
        (kit) => featuresInPython(kit).flatMap((both) => both.map((features) => features.sort())),
      );
      ours.forEach((features, at) => expect(features).toEqual(theirs[at]));
    });
  });

  describeWithFiles(upstream('examples/spouse/udf'), sharedData('spouse'))(
    'in the tutorial',
    () => {
      const parse = (bytes) =>
        String(bytes)
          .trimEnd()
          .split('\n')
          .map((line) => line.split('\t').map((field) => JSON.parse(field)));
      const expected = (name) =>
        parse(gunzipSync(readFileSync(sharedData(`spouse/expected/${name}.tsj.gz`))));
      const sentences = () =>
        parse(
          execFileSync('bzip2', ['-dc', sharedData('spouse/sentences-100.tsj.bz2')], {
            maxBuffer: 2 ** 28,
          }),
        );
      const declare = (types) =>
        types
          .split(' ')
          .map((type, at) => `c${at} ${type}`)
          .join(', ');

      async function runTutorial(script, over, returns, rows) {
        const udf = udfOf(`udf/${script}`, { over: declare(over), returns: declare(returns) });
        const lines = rows.map(
          (row) => `${row.map((value) => JSON.stringify(value)).join('\t')}\n`,
        );
        const input = decodeRows(chunksOf(lines.join('')), 'tsj', udf.inputs);
        const output = runUdf(udf, input, contextOf(upstream('examples/spouse')));
        return parse(await textOf(encodeRows(output, 'tsj', udf.outputs)));
      }

      function expectSameBag(actual, wanted) {
        const [ours, theirs] = [actual, wanted].map((rows) =>
          rows.map((row) => JSON.stringify(row)).sort(),
        );
        const differs = ours.findIndex((row, at) => row !== theirs[at]);
        expect([ours.length, ours[differs]]).toEqual([theirs.length, theirs[differs]]);
      }

      /** Each pair of mentions in one sentence, as the tutorial's rule passes them. */
      function pairs() {
        const byKey = new Map(sentences().map((row) => [`${row[0]} ${row[1]}`, row]));
        const mentions = expected('person_mention');
        return mentions.flatMap(([id1, , doc, index, begin1, end1]) =>
          mentions
            .filter((other) => other[2] === doc && other[3] === index)
            .map(([id2, , , , begin2, end2]) => [
              id1,
              id2,
              begin1,
              end1,
              begin2,
              end2,
              ...byKey.get(`${doc} ${index}`).toSpliced(6, 1),
            ]),
        );
      }

      test('its unchanged UDF finds the expected mentions', async () => {
        const rows = sentences().map(([doc, index, tokens, , , tags]) => [
          doc,
          index,
          tokens,
          tags,
        ]);
        const mentions = await runTutorial(
          'map_person_mention.py',
          'text int text[] text[]',
          'text text text int int int',
          rows,
        );
        expectSameBag(mentions, expected('person_mention'));
      });

      test('its unchanged UDF and the TypeScript kit both give the 218,915 expected features', async () => {
        const [rows, wanted] = [pairs(), expected('spouse_feature')];
        expect(wanted).toHaveLength(218_915);
        const over = 'text text int int int int text int text[] text[] text[] text[] text[] int[]';
        expectSameBag(
          await runTutorial('extract_spouse_features.py', over, 'text text text', rows),
          wanted,
        );

        const typescript = rows.flatMap(
          ([id1, id2, begin1, last1, begin2, last2, , , ...markup]) => {
            const [tokens, lemmas, posTags, nerTags, depTypes, depHeads] = markup;
            const sentence = { tokens, lemmas, posTags, nerTags, depTypes, depHeads };
            const spans = [
              { begin: begin1, end: last1 + 1 },
              { begin: begin2, end: last2 + 1 },
            ];
            return relationFeatures(sentence, ...spans).map((feature) => [id1, id2, feature]);
          },
        );
        expectSameBag(typescript, wanted);
      });
    },
  );
});
