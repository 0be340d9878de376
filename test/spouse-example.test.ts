import { execFile } from 'node:child_process';
import { cpSync } from 'node:fs';
import { promisify } from 'node:util';
import { builtFile, packageFile } from '#base/installation';
import { TestApp } from './support/app.js';

const app = new TestApp();
cpSync(packageFile('examples/spouse'), app.folder, { recursive: true });

const start = (...args) =>
  promisify(execFile)(process.execPath, [builtFile('apps/demo/src/main.ts'), ...args], {
    env: { ...process.env, DEEPDIVE_DEMO_APP: app.folder, INIT_CWD: app.folder },
  });

const couples = (stdout) => [...stdout.matchAll(/^\d\.\d{3} {2}(.*)/gm)].map(([, names]) => names);

test('npm start prints couples with their sentences, and not relatives or colleagues', async () => {
  const { stdout } = await start();
  expect(stdout).toMatch(
    /^(0\.[89]|1\.0)\d\d {2}Marie Curie & Pierre Curie\n +Marie Curie and her husband/m,
  );
  const probabilities = stdout.match(/^\d\.\d{3}/gm);
  expect(probabilities).toEqual(probabilities.toSorted());
  expect(couples(stdout).length).toBeGreaterThan(40);
  expect(couples(stdout).join()).not.toMatch(/Jacques|Orville|Engels|Dorothy|Brawne|Freud/);
});

test("npm start -- PATH prints the couples in the user's own documents, and only those", async () => {
  app.write({
    'mine.csv': `title,Text
a,"Henry Moore and his wife, Irina Radetsky, lived on a farm. Henry Moore studied with Barbara Hepworth."
b,Ada Byron married William King in 1835. Caroline Herschel helped her brother William Herschel.
`,
  });
  expect(couples((await start('mine.csv')).stdout).sort()).toEqual([
    'Ada Byron & William King',
    'Henry Moore & Irina Radetsky',
  ]);
  expect((await start('mine.csv')).stderr).toContain('Nothing to do');
  await expect(start('absent')).rejects.toThrow(/cannot read .*absent: there is no such file/);
});

test("spouse_mentions has every candidate, at its place in the user's document", async () => {
  const text =
    '😀 Rain fell.\r\n\r\n  Ada  Byron and her husband Zorvath met Émile Durand. Later Ada sang to Zorvath.';
  app.write({ 'spans.jsonl': JSON.stringify({ id: 'news/1', content: text }) });
  await start('spans.jsonl');
  const rows = await app.rows(`SELECT * FROM spouse_mentions WHERE doc_id = 'news/1'`);
  const found = Object.fromEntries(
    rows.map((row) => {
      const [, , begin1, end1, begin2, end2, probability] = row.split('\t').map(Number);
      return [`${text.slice(begin1, end1)} & ${text.slice(begin2, end2)}`, probability];
    }),
  );
  expect(Object.keys(found).sort()).toEqual([
    'Ada  Byron & Zorvath',
    'Ada  Byron & Émile Durand',
    'Ada & Zorvath',
    'Zorvath & Émile Durand',
  ]);
  expect(found['Ada  Byron & Zorvath']).toBeGreaterThan(0.5);
  expect(found['Ada  Byron & Émile Durand']).toBeLessThan(0.5);
  expect(await app.rows('SELECT pair_id FROM spouse_mentions')).toEqual(
    await app.rows('SELECT pair_id FROM has_spouse'),
  );
  // The last sentence says nothing of marriage, but names the same two people.
  expect(await app.rows(`SELECT rule FROM votes WHERE pair_id LIKE '%news/1:2:%'`)).toContain(
    'married elsewhere in the text',
  );
});
