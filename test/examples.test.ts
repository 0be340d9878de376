import { cpSync } from 'node:fs';
import { packageFile } from '#base/installation';
import { TestApp } from './support/app.js';
import { describeWithFiles, upstream } from './support/prerequisites.js';

async function runCopyOf(folder) {
  const app = new TestApp();
  cpSync(folder, app.folder, { recursive: true });
  app.env = { DEEPDIVE_DB_URL: 'embedded' };
  await app.ok('do', 'probabilities');
  return app;
}

test('in the smokers example, the habit grows less likely away from the known smoker', async () => {
  const app = await runCopyOf(packageFile('examples/smokers'));
  const order = "SELECT string_agg(name, '' ORDER BY expectation DESC) FROM smokes_inference";
  expect((await app.rows(order))[0]).toMatch(/^A[BC]{2}DEF$/);
});

test('the chunking example tags its unlabelled sentence', async () => {
  const app = await runCopyOf(packageFile('examples/chunking'));
  await app.ok('do', 'guesses');
  expect(await app.rows("SELECT string_agg(tag, ' ' ORDER BY position) FROM guesses")).toEqual([
    'B-NP I-NP I-NP B-VP I-VP B-PP B-NP I-NP O',
  ]);
});

describeWithFiles(upstream('examples/smoke'))("DeepDive's smoke example", () => {
  test('has the marginals that enumeration gives', async () => {
    const app = await runCopyOf(upstream('examples/smoke'));
    const split = async (query) => (await app.rows(query)).map((row) => row.split('\t'));
    const variables = await split(`
      SELECT 's' || person_id, dd_label, expectation FROM person_smokes_inference
      UNION SELECT 'c' || person_id, dd_label, expectation FROM person_has_cancer_inference`);
    const factors = await split(`
      SELECT 's' || person_id, 'c' || person_id, 0.5 FROM person
      UNION ALL SELECT 's' || person_id, 's' || friend_id, 0.4 FROM friends`);
    const masses = variables.map(() => 0);
    let total = 0;
    for (let bits = 0; bits < 2 ** variables.length; bits++) {
      const world = Object.fromEntries(variables.map(([name], i) => [name, (bits >> i) & 1]));
      if (variables.some(([name, label]) => label === (world[name] ? 'f' : 't'))) continue;
      const terms = factors.map(
        ([body, head, weight]) => weight * world[body] * (2 * world[head] - 1),
      );
      const mass = Math.exp(terms.reduce((sum, term) => sum + term));
      total += mass;
      variables.forEach(([name], i) => (masses[i] += mass * world[name]));
    }
    expect(variables).toHaveLength(12);
    variables.forEach(([, , found], i) => expect(+found).toBeCloseTo(masses[i] / total, 2));
  });
});
