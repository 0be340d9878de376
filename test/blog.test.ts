import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packageFile } from '#base/installation';

const folder = mkdtempSync(join(tmpdir(), 'blog-'));
afterAll(() => rmSync(folder, { recursive: true }));

function blog(files, ...args) {
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  const words = ['blog', ...Object.keys(files), ...args];
  return spawnSync(packageFile('bin/deepdive'), words, { cwd: folder, encoding: 'utf8' });
}

const RAIN = {
  'rain.blog': `random Boolean Rain ~ BooleanDistrib(0.2);
    random Boolean Wet ~ BooleanDistrib(if Rain then 0.9 else 0.1);
    random Real Depth ~ if Rain then Gaussian(5, 1) else 0;`,
  'asked.blog': 'obs Wet = true;\nquery Rain;\nquery Depth;',
};

test('a model in several files is answered as JSON, the same for the same seed', () => {
  const answer = (seed) => blog(RAIN, '--json', '-n', '4e4', '--seed', seed);
  const { stdout, stderr, status } = answer('7');
  const rain = 0.18 / 0.26;
  expect(JSON.parse(stdout)).toMatchObject([
    {
      query: 'Rain',
      distribution: { true: expect.closeTo(rain, 1.5), false: expect.closeTo(1 - rain, 1.5) },
    },
    {
      query: 'Depth',
      mean: expect.closeTo(5 * rain, 0.8),
      variance: expect.closeTo(rain + 25 * rain * (1 - rain), 0.3),
    },
  ]);
  expect([status, stderr]).toEqual([
    0,
    expect.stringMatching(/^Effective sample size: \d+ of 40000.\n$/),
  ]);
  expect(answer('7').stdout).toBe(stdout);
  expect(answer('8').stdout).not.toBe(stdout);
});

test('answers are printed for a person, with a warning if they rest on little', () => {
  const { stdout, stderr } = blog(RAIN, '-n', '60', '--sampler', 'mh');
  expect(stdout).toMatch(
    /^Rain\n {2}0\.\d{4} {2}true\n {2}0\.\d{4} {2}false\n\nDepth\n {2}mean +\d/,
  );
  expect(stderr).toContain('warning: the effective sample size is only');
});

test('a fault that a thread meets is reported in its own file, with no stack trace', () => {
  const { stdout, stderr, status } = blog({ ...RAIN, 'more.blog': '\nquery 1 / toInt(Rain);' });
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(
    /^more.blog:2:7: error: an Integer cannot be divided by zero\n.*\n.*\^\n$/,
  );
});

test('UTF-16 is read, and a legacy encoding only in comments', () => {
  const utf16 = Buffer.from('\ufeffquery "é";\r\n', 'utf16le');
  expect(blog({ 'a.blog': utf16, 'b.blog': Buffer.from('// café', 'latin1') }).stdout).toContain(
    '1.0000  é',
  );
  expect(blog({ 'c.blog': Buffer.from('query "é";', 'latin1') }).stderr).toContain(
    'c.blog:1:7: error: this is not UTF-8',
  );
});

test('a matrix is loaded from beside the model', () => {
  writeFileSync(join(folder, 'm.txt'), '# two by two\r\n 1 2.0e0\r\n3\t4\r\n');
  expect(blog({ 'm.blog': 'query loadRealMatrix("m.txt");' }).stdout).toContain('[1, 2; 3, 4]');
});

test.each([
  [['absent.blog'], 'cannot read absent.blog: there is no such file'],
  [['-n', 'many'], 'It must be a whole number'],
  [['-n', '0'], 'the number of samples must be a whole number from 1'],
  [['--sampler', 'gibbs'], 'Allowed choices are lw, mh, rejection, particle'],
])('%j is refused', (args, words) => {
  expect(blog(RAIN, ...args)).toMatchObject({ status: 1, stderr: expect.stringContaining(words) });
});

test('the package exports `infer` and nothing else, and it works under `--input-type`', () => {
  const script = `import * as blog from 'deepdive-ts/blog';
    console.log(JSON.stringify([Object.keys(blog), await blog.infer({ text: 'query 1 + 1;' })]));`;
  const { stdout } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    cwd: packageFile('.'),
  });
  expect(JSON.parse(stdout)).toEqual([
    ['infer'],
    {
      answers: [{ query: '1 + 1', distribution: { 2: 1 } }],
      effectiveSampleSize: 10_000,
      warnings: [],
    },
  ]);
});
