import { TestApp } from '../../../../test/support/app.js';

test('the lines that a run suggests for deepdive.conf make its file load', async () => {
  const app = new TestApp({
    'app.ddlog': 'r(n int, day date).',
    'input/r.csv': '1,01/02/2024\nmany,2024-03-04\n',
  });
  for (const key of ['date_order', 'skip_bad_rows']) {
    const stderr = await app.fails('run');
    expect(stderr).not.toMatch(/hint:.*--/);
    const [, line] = new RegExp(`\`(deepdive.input.r.${key}: .*?)\``).exec(stderr);
    app.write({ 'deepdive.conf': `${app.read('deepdive.conf')}${line}\n` });
  }
  await app.ok('run');
  expect(await app.rows('r')).toEqual(['1\t2024-02-01']);
});

test('a large file that grows or changes reports each note and bad row once a run', async () => {
  const rows = Array.from({ length: 20_000 }, (_, n) => `${n},${'x'.repeat(60)},\n`).join('');
  const start = `n,words,extra\nfirst,bad,\n${rows}`;
  const app = new TestApp({
    'app.ddlog': 'r(n int, words text).',
    'deepdive.conf': 'deepdive.input.r.skip_bad_rows: true',
  });
  for (const [end, added] of [
    ['-1,a,\n', ['-1']],
    ['-1,a,\n-2,grown,\n', ['-1', '-2']],
    ['-3,changed,\n-4,and read twice,\n', ['-3', '-4']],
  ]) {
    app.write({ 'input/r.csv': `${start}${end}last,bad,\n` });
    const { stderr } = await app.ok('run');
    expect(stderr.match(/name no column|`first`|`last`|skipped/g)).toHaveLength(4);
    const rejected = app.read(/skipped 2 bad rows: (.*)/.exec(stderr)[1]);
    expect(rejected).toBe('first,bad,\nlast,bad,\n');
    expect(await app.rows('SELECT n FROM r WHERE n < 0')).toEqual(added);
    expect(await app.rows('SELECT count(*) FROM r WHERE n >= 0')).toEqual(['20000']);
  }
});
