import { cpSync } from 'node:fs';
import { TestApp } from './support/app.js';
import { describeWithBrowser, screenshot, seriousViolations, TestUi } from './support/browser.js';
import { TestFleet } from './support/fleet.js';
import { describeWithCommand, describeWithFiles, upstream } from './support/prerequisites.js';

const HOSTILE = '<script>alert(1)</script> ![x](http://127.0.0.1:1/x) **b** &amp; | {{least}}';
const FENCE = '```';

const DATA = {
  'app.ddlog': 'words(word text, n int). big(word) :- words(word, n), n > 1.',
  'input/words.tsv': `one\t1\ntwo\t2\n${HOSTILE}\t3\n`,
};

const REPORTS = {
  'reports/total.sql': 'SELECT sum(n) AS total FROM words;',
  'reports/words.md': `---
least: 2
table: words
---
# Words of {{least}} or more

${FENCE}sql size hidden
SELECT count(*) AS words FROM "{{table}}" WHERE n >= {{least}}
${FENCE}
There are {{size.words}} &amp; no more:
{{#top}}
- {{word}}
{{/top}}
${FENCE}sql top chart=bar
SELECT word, n FROM words WHERE n >= {{least}} ORDER BY n
${FENCE}`,
  'reports/state/report.ts': `import { execFileSync } from 'node:child_process';
    import { name } from '../../udf/name.ts';
    execFileSync('report-values', ['state=' + name]);
    console.log('All is', name);`,
  'udf/name.ts': `export const name: string = 'well';`,
  'snapshot-default.conf': 'section "By size"\nfor n in 2 3; do report words least=$n; done',
};

describeWithBrowser('reports', () => {
  const [app, ui] = [new TestApp(DATA), new TestUi()];
  const call = (route, input) => ui.client.call(route, { app: 'app', ...input });
  beforeAll(() => ui.open(app));
  afterEach(() => ui.closePages());
  afterAll(() => ui.close());

  test('an app that has none has no task and no table for them', async () => {
    expect(await app.tasksDone('run')).toEqual(['data/big', 'data/words']);
    expect(
      await app.rows(`SELECT nspname FROM pg_namespace WHERE nspname ~ 'dd_(reports|labelling)'`),
    ).toEqual([]);
    const page = await ui.visit('reports');
    await page.getByText('No snapshots yet').waitFor();
    await screenshot(page, 'reports-empty');
  });

  test('each run that changes something ends with a snapshot, whose numbers become trends', async () => {
    app.write(REPORTS);
    expect(await app.tasksDone('run')).toEqual(['report-snapshot']);
    expect(await app.tasksDone('run')).toEqual([]);
    app.edit('input/words.tsv', 'one\t1', 'one\t5');
    await ui.run({ targets: ['words'] });
    expect(await call('listSnapshots')).toMatchObject([{ id: 1, reports: 4, failed: 0 }]);
    await ui.run();
    const trends = (await call('listTrends')).map(({ report, name, points }) => [
      report,
      name,
      ...points.map(({ value }) => value),
    ]);
    expect(trends).toEqual([
      ['state', 'state', 'well', 'well'],
      ['total', 'total', 6, 10],
      ['words(least=2)', 'size.words', 2, 3],
      ['words(least=3)', 'size.words', 1, 2],
    ]);
  });

  test('the page shows data as text, in any snapshot, and a reader cannot take one', async () => {
    const page = await ui.visit('reports', 'reader');
    await page.getByText('All is well').waitFor();
    await page.getByRole('link', { name: /Words of 2/ }).click();
    await page.getByText('There are 3 & no more').waitFor();
    await page.getByText('+1 since #1').waitFor();
    expect(await page.getByRole('main').getByRole('listitem').allTextContents()).toEqual(
      expect.arrayContaining(['two', HOSTILE, 'one']),
    );
    await page.locator('.recharts-bar-rectangle').nth(2).waitFor();
    expect(await seriousViolations(page)).toEqual([]);
    await page.getByRole('button', { name: 'Earlier snapshot' }).click();
    await page.getByText('There are 2 & no more').waitFor();
    await page.getByText('Table', { exact: true }).click();
    await page.getByRole('cell', { name: HOSTILE }).waitFor();
    expect(
      await page.getByRole('button', { name: 'Take a snapshot' }).getAttribute('title'),
    ).toContain('operator');
    await page.getByRole('link', { name: 'Trends' }).click();
    await page.getByText('+4 since #1').waitFor();
    expect(await seriousViolations(page)).toEqual([]);
  });

  test('a report that fails says where, changes nothing, and spoils no other', async () => {
    app.write({
      'reports/a.md': `Text\n\n${FENCE}sql\nSELECT 1,\n  wrod FROM words\n${FENCE}`,
      'reports/b.md': '---\nleast: 1\n---\n{{lest}}',
      'reports/c.sql': `SELECT nextval('dd_state.changes_id_seq')`,
      'reports/d.sql': 'DELETE FROM words',
      'reports/e/report.sh': 'echo "$DEEPDIVE_DB_URL" >&2; exit 3',
      'snapshot-default.conf':
        'report words last=1\nreport variable/feature variable=x.y\nreport totl',
    });
    const page = await ui.visit('reports');
    await page.getByRole('button', { name: 'Take a snapshot' }).click();
    await page.getByText('reports/a.md:5: column "wrod" does not exist').waitFor();
    await screenshot(page, 'reports-failed');
    const { reports } = await call('getSnapshot', { id: 3 });
    expect(Object.fromEntries(reports.map(({ name, error }) => [name, error]))).toMatchObject({
      b: expect.stringMatching(/^reports\/b.md:4: there is no parameter or column lest[^]*least/),
      c: expect.stringContaining('read-only'),
      d: expect.stringContaining('reports/d.sql:1: expected one SELECT'),
      e: expect.stringMatching(/exit status 3[^]*:…@/),
      total: null,
      'words(last=1)': expect.stringContaining('has no parameter last'),
      'variable/feature(variable=x.y)': expect.stringContaining(
        'built-in report variable/feature is not supported',
      ),
      totl: expect.stringMatching(/did you mean `?total/),
    });
  });

  test('snapshots outlive `db init`, and go only when they are pruned', async () => {
    await app.ok('db', 'init');
    expect((await app.ok('report', 'show', 'total', '--snapshot', '1')).stdout).toBe(
      '# total\n\n| total |\n| --: |\n| 6 |\n',
    );
    await app.ok('report', 'prune', '--keep', '1');
    expect(await call('listSnapshots')).toMatchObject([{ id: 3 }]);
  });
});

describe("templates in Mindbender's form", () => {
  const app = new TestApp({
    'app.ddlog': '',
    'snapshot-default.conf': 'export unit=cm\r\nreport sizes "what=a b"\r\nreport sizes/rows\r\n',
    'snapshot-template/sizes/report.params':
      'required what "a name"\noptional most:int 2 "how many"\noptional again "$what!" ""',
    'snapshot-template/sizes/reports.order': 'rows\n*',
    'snapshot-template/sizes/README.md.in': `## <$= $again $> in <$= $unit $>
<$ run-sql "SELECT '<b>&' AS sign, 2 AS n" format=csv header=1 >t.csv # one row
report-values most=$most $>
<div class="x">It's $most.</div>
<$ if [[ $most = 9 ]]; then $>never<$ fi; html-table-for t.csv; json-for t.csv | transpose-json >t.json $>
<chart data-file="t" type="bar" x-axis="sign" y-axis="n"></chart>`,
    'snapshot-template/sizes/broken/README.md.in':
      'a <$ true $>\nb <$ true $>\n<$ no-such-command $>',
    'snapshot-template/sizes/rows/data.sql.in': `<$ from=1 $>SELECT n, n * n AS "square" FROM generate_series($from, \${most}) AS n`,
    'snapshot-template/sizes/rows/data.chart': '{"x": "n", "y": "square"}',
  });

  test('get their parameters and commands, and are made with those nested in them', async () => {
    const stderr = await app.fails('report', 'take');
    expect(stderr).toContain('README.md.in: line 3: no-such-command');
    expect(stderr).toContain('sizes/rows needs the parameter what (a name)');
    const rows = await app.rows(
      'SELECT to_json(r) FROM dd_reports.reports AS r WHERE error IS NULL',
    );
    const sign = { kind: 'table', rows: [['<b>&', '2']] };
    expect(rows.map((row) => JSON.parse(row.replaceAll('\\\\', '\\')))).toMatchObject([
      {
        name: 'sizes(what=a b)',
        title: 'a b! in cm',
        values: { most: 2 },
        blocks: [
          { text: expect.stringMatching(/^\s*It's \$most\.\s*$/) },
          sign,
          { ...sign, chart: { y: ['n'] } },
        ],
      },
      {
        name: 'sizes/rows(what=a b)',
        blocks: [
          {
            rows: [
              ['1', '1'],
              ['2', '4'],
            ],
            chart: { type: 'bar', x: 'n', y: ['square'] },
          },
        ],
      },
    ]);
  });
});

const BUILT_IN = upstream('../mindbender/dashboard/snapshot-template');

describeWithFiles(BUILT_IN)("Mindbender's own templates", () => {
  test('work when they are copied into an app', async () => {
    const app = new TestApp({ 'app.ddlog': '' });
    cpSync(BUILT_IN, app.path('snapshot-template'), { recursive: true, dereference: true });
    await app.ok(
      'create',
      'table',
      'said',
      'as',
      `SELECT * FROM (VALUES (1, 'x'), (1, 'x'), (2, 'y')) AS v (doc_id, words)`,
    );
    const { stdout } = await app.ok('report', 'try', 'variable/candidate', 'variable=said.label');
    expect(stdout).toMatch(/\*\*3\*\*[^]*\*\*2\*\*[^]*\| x \| 2 \|\n\| y \| 1 \|/);
  });
});

describeWithCommand('redis-server')('on a fleet', () => {
  const fleet = new TestFleet();
  beforeAll(() => fleet.open({ workers: 0, inferenceWorkers: 0 }));
  afterAll(() => fleet.close());

  test("a report's script runs on a worker", async () => {
    await fleet.start('worker', { MACHINE: 'the worker' });
    const script = 'echo "$(run-sql "SELECT count(*) FROM big") on $MACHINE"';
    await fleet
      .app('told', { ...DATA, 'reports/where/report.sh': script }, { provided: true })
      .ok('run');
    const { reports } = await fleet.client.call('getSnapshot', { app: 'told', id: 1 });
    expect(reports).toMatchObject([{ error: null, blocks: [{ text: '2 on the worker\n' }] }]);
  });
});
