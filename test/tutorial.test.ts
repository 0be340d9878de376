import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { packageFile } from '#base/installation';
import { TestApp } from './support/app.js';

const BLOCK = /(?:(Save this as|[Aa]dd this to) `([^`]+)`:\n\n)?```(\w+)\n([^]*?)```/g;

test("the tutorial's commands run, and print what it shows", async () => {
  const app = new TestApp();
  const env = { ...process.env, PATH: `${packageFile('bin')}:${process.env.PATH}` };
  let [output, shown] = ['', 0];
  const tutorial = readFileSync(packageFile('docs/tutorial.md'), 'utf8');
  for (const [, verb, file, language, text] of tutorial.matchAll(BLOCK)) {
    if (file) {
      app.write({ [file]: verb.startsWith('Save') ? text : app.read(file) + text });
    } else if (language === 'sh') {
      // The other tests share the server.
      const script = `${text.replace('deepdive db stop', '')} pwd`;
      const options = { cwd: app.folder, env };
      const { stdout, stderr } = await promisify(execFile)('bash', ['-ec', script], options);
      app.folder = stdout.trimEnd().split('\n').at(-1);
      output = stdout + stderr;
    } else {
      for (const line of text.trimEnd().split('\n')) expect(output).toContain(line);
      shown++;
    }
  }
  expect(shown).toBeGreaterThan(3);
  expect(app.read('births.csv')).toMatch(/Paul Dirac,Bristol,.*,t,.*,1$/m);
  expect(await app.rows('SELECT expectation > 0.6 FROM born_inference WHERE note_id = 13')).toEqual(
    ['t'],
  );
});
