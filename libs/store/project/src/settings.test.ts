import { once } from 'node:events';
import { createServer } from 'node:http';
import { TestApp } from '../../../../test/support/app.js';
import { compileApp } from './compile-app.js';
import { readSettings } from './settings.js';

const FRACTION = 'deepdive.calibration.holdout_fraction';

async function read(text, others = {}) {
  const app = new TestApp({ 'deepdive.conf': text, ...others });
  const { settings, warnings } = await readSettings(compileApp(app.folder));
  return { ...settings.calibration, inputs: settings.inputs, warnings };
}

test.each([
  ['no-break spaces', `\u00a0\u00a0${FRACTION}:\u00a00.25`],
  ['a zero-width space', `\u200b${FRACTION}: 0.25`],
  ['braces around it all', `# JSON\n{"deepdive": {"calibration": {"holdout_fraction": 0.25}}}\n`],
  ['a key of its own', `share: 0.25\n${FRACTION}: \${share}`],
])('a file with %s is read', async (_, text) => {
  expect(await read(text)).toMatchObject({ holdoutFraction: 0.25, warnings: [] });
});

test('a flag is any of HOCON’s words for it', async () => {
  const { inputs } = await read('deepdive.input { a.header: on, b.header: False }');
  expect([...inputs.values()].map(({ header }) => header)).toEqual([true, false]);
  await expect(read('deepdive.input.a.header: constructor')).rejects.toThrow('true or false');
});

test('a top-level key that nothing reads gets a warning', async () => {
  expect((await read('deepdve.sampler: 1\nholdout_fraction: 0.25')).warnings).toEqual([
    'deepdive.conf: deepdve is ignored; did you mean `deepdive`?',
    'deepdive.conf: holdout_fraction is ignored; settings go under `deepdive`',
  ]);
});

test.each([
  [`a: 1\n${FRACTION}: 0,25\n`, 'deepdive.conf:2: No value'],
  ['deepdive {\n  a: 1\n\n', 'deepdive.conf:1: this { is never closed'],
  ['a: 1\n}', 'deepdive.conf:2: this } closes nothing'],
  ['a: """\n\n"""\nb: “c”', 'deepdive.conf:4: these quotes are curly'],
  ['include "broken.conf"\na: 1', 'broken.conf:2: this string does not end'],
  ['include "sound.conf"\na: ${nothing}\nb: 1', "deepdive.conf:2: Unable to resolve 'nothing'"],
  ['include "deepdive.conf"', 'deepdive.conf:1: deepdive.conf includes itself'],
  ['\ninclude required("absent.conf")', 'deepdive.conf:2: there is no file absent.conf'],
])('the mistake in %j is placed', async (text, message) => {
  const others = { 'broken.conf': 'a: 1\nb: "c\n', 'sound.conf': 'a: 1\nb: 2\nc: 3\n' };
  await expect(read(text, others)).rejects.toThrow(message);
});

test('an included file overrides what is above it, and includes from its own folder', async () => {
  const text = `${FRACTION}: 0.1
    deepdive { include "conf/outer", calibration.holdout_query: "last" }`;
  const others = {
    'conf/outer.conf': 'calibration {\n  include required("inner.json")\n}',
    'conf/inner.json': '{ "holdout_fraction": 0.25, "holdout_query": "first" }',
  };
  expect(await read(text, others)).toMatchObject({
    holdoutFraction: 0.25,
    holdoutQuery: 'last',
    warnings: [],
  });
});

test('an included file that is absent gets a warning', async () => {
  expect((await read('include file("local.conf")')).warnings).toEqual([
    'deepdive.conf:1: there is no file local.conf to include',
  ]);
});

test.each([
  ['"""\ninclude "a.conf"\n"""', '\ninclude "a.conf"\n'],
  ['include "a.conf"', 'include a.conf'],
  ['SELECT a || b', 'SELECT a || b'],
])('the value %j is only text', async (value, holdoutQuery) => {
  const text = `# include "a.conf"\ndeepdive.calibration.holdout_query: ${value}`;
  expect(await read(text)).toMatchObject({ holdoutQuery, warnings: [] });
});

test('a URL is never fetched', async () => {
  let requests = 0;
  const server = createServer((_, response) => response.end(`a: ${++requests}`));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `"http://127.0.0.1:${server.address().port}/a.conf"`;
  try {
    for (const text of [`include ${url}`, `a { include url(${url}) }`]) {
      await expect(read(text)).rejects.toThrow('only a local file can be included');
    }
    const spellings = [`require ${url}`, `include${url}`, `a: include ${url}`, `include\n${url}`];
    await Promise.allSettled(spellings.map((text) => read(text)));
    expect(requests).toBe(0);
  } finally {
    server.close();
  }
});
