import { cpSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { TestApp } from './support/app.js';
import {
  describeWithCommand,
  describeWithFiles,
  sharedData,
  upstream,
} from './support/prerequisites.js';

const data = (name) => sharedData(`spouse/${name}`);

function spouseApp() {
  const app = new TestApp();
  cpSync(upstream('examples/spouse'), app.folder, { recursive: true });
  app.env = { DEEPDIVE_DB_URL: 'embedded' };
  return app;
}

/** TSJ as a sorted bag of rows, whatever escapes its writer chose. */
function bag(tsj) {
  const lines = tsj.split('\n').slice(0, -1);
  return lines
    .map((line) => JSON.stringify(line.split('\t').map((field) => JSON.parse(field))))
    .sort();
}

describeWithFiles(upstream('examples/spouse'), data('expected'))(
  "DeepDive's spouse tutorial",
  () => {
    describeWithCommand('python3')('unchanged', () => {
      test("on CoreNLP's sentences it gives exactly the rows that its own UDFs do", async () => {
        const app = spouseApp();
        await app.ok('create', 'table', 'sentences');
        await app.ok('load', 'sentences', data('sentences-100.tsj.bz2'));
        await app.ok('mark', 'done', 'sentences');
        const { stderr } = await app.ok('run');
        for (const relation of [
          'person_mention',
          'spouse_candidate',
          'spouse_feature',
          'spouse_label',
        ]) {
          const { stdout } = await app.ok('sql', 'eval', `TABLE ${relation}`, 'format=tsj');
          const expected = gunzipSync(readFileSync(data(`expected/${relation}.tsj.gz`))).toString();
          expect(bag(stdout).join('\n') === bag(expected).join('\n') || relation).toBe(true);
        }
        expect(
          await app.rows(
            'SELECT dd_label, count(expectation) FROM has_spouse_inference GROUP BY 1',
          ),
        ).toEqual(['\\N\t329', 'f\t303', 't\t12']);
        expect(stderr).toContain('36,830 factors');
        expect(
          await app.rows(
            'SELECT count(*) FROM dd_inference_result_weights_mapping WHERE NOT isfixed',
          ),
        ).toEqual(['18184']);
        expect(stderr).toContain('1,060 factors');

        // Its annotations lead from a fact to its sentence, and to the rules that voted on it.
        const found = await app.ok('search', 'find', 'has_spouse', 'estenson rule_id:husband');
        const [, fact] = /^0\.\d+ (.*)/.exec(found.stdout);
        const explained = (await app.ok('explain', fact)).stdout;
        expect(explained).toContain(
          'finding that [Betty Estenson] and her husband [Edwin], before',
        );
        expect(explained).toMatch(/NGRAM_1_\[husband\][^]*\+1 {2}spouse_label: pos:wife_husband/);
      });

      test('it runs from articles, through its own nlp_markup.sh', async () => {
        const app = spouseApp();
        await app.ok('reload', 'articles', data('articles-100.tsj.bz2'));
        await app.ok('corenlp', 'start');
        try {
          await app.ok('do', 'probabilities');
        } finally {
          await app.ok('corenlp', 'stop');
        }
        expect(await app.rows('SELECT count(DISTINCT doc_id) FROM sentences')).toEqual(['100']);
        expect(await app.rows('SELECT count(expectation) > 300 FROM has_spouse_inference')).toEqual(
          ['t'],
        );
      });

      test('sentences with a tenth field are refused by nine columns, and load into ten', async () => {
        const app = spouseApp();
        const file = data('sentences-100-with-text.tsj.bz2');
        expect(await app.fails('load', 'sentences', file)).toMatch(
          /10 fields, but there are 9 columns/,
        );
        await app.ok('create', 'table', 'wide', ...[...'abcdefghij'].map((name) => `${name}:json`));
        await app.ok('load', 'wide', file);
        expect(await app.rows('SELECT count(*) FROM wide')).toEqual(['3526']);
      });
    });
  },
);
