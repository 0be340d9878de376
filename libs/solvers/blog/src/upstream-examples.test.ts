import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { packageFile } from '#base/installation';
import { describeWithFiles } from '../../../../test/support/prerequisites.js';
import { infer } from './index.js';
import { expectNear, run } from './testing/run-model.js';

const checkout = resolve(process.env.BLOG_UPSTREAM ?? packageFile('../blog'));
const examples = resolve(checkout, 'example');

describeWithFiles(resolve(examples, 'burglary.blog'))("the Java BLOG's examples", () => {
  const byCount = (...probabilities) => Object.fromEntries(probabilities.map((p, i) => [i + 1, p]));

  describe.each([
    ['lw', 120_000],
    ['mh', 20_000],
  ])('under %s', (sampler, samples) => {
    test.each([
      ['burglary', 0, { true: 0.284 }],
      ['csi', 0, { true: 0.596 }],
      ['hurricane', 1, { Severe: 0.63 }],
      ['poisson-ball', 0, byCount(0.0021, 0.0331, 0.0763, 0.1256, 0.1601, 0.1671, 0.1479, 0.1136)],
      ['uniform-ball', 0, byCount(0.0773, 0.2691, 0.313, 0.3406)],
      ['simple-aircraft', 0, byCount(0.7111, 0.2605, 0.0268)],
    ])('%s has its known answer', async (name, query, known) => {
      const { answers } = await infer(
        { path: resolve(examples, `${name}.blog`) },
        { sampler, samples: name === 'burglary' ? 5 * samples : samples },
      );
      expectNear(answers[query].distribution, known, 0.025);
    });
  });

  test('all 45 run', () => {
    const names = readdirSync(examples).filter((name) => /\.d?blog$/.test(name));
    expect(names).toHaveLength(45);
    for (const name of names) {
      // One of them names files from the top of the checkout.
      const text = readFileSync(resolve(examples, name), 'utf8').replaceAll(
        '"example/',
        `"${examples}/`,
      );
      const sampler = name.endsWith('.dblog') ? 'particle' : 'lw';
      const { answers } = run(text, {
        sampler,
        samples: { 'ar1.dblog': 10, 'aircraft-position.blog': 4000 }[name] ?? 400,
      });
      const isAnswered = ({ distribution, mean }) =>
        mean !== undefined || Object.keys(distribution).length > 0;
      expect([name, answers.every(isAnswered)]).toEqual([name, true]);
    }
  });
});
