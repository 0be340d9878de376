import { cpSync } from 'node:fs';
import { TestApp } from './support/app.js';
import { describeWithFiles, upstream } from './support/prerequisites.js';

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

test('a report that takes too long or prints without end is ended, and spoils no other', async () => {
  const app = new TestApp({
    'app.ddlog': '',
    'reports/sleeps/report.sh': 'sleep 1000',
    'reports/waits.sql': 'SELECT pg_sleep(1000)',
    'reports/floods/report.sh': 'yes',
    'reports/greets/report.sh': 'echo "$GREETING"',
    'snapshot-default.conf': `export GREETING=hello; report greets
      export DEEPDIVE_REPORT_TIMEOUT=0.2; report sleeps; report waits`,
  });
  const env = { GREETING: 'inherited', DEEPDIVE_REPORT_TIMEOUT: '2000' };
  const stderr = await app.fails('report', 'take', { env });
  expect(stderr).toMatch(/sleeps took more than 0.2 s[^]*waits took more than 0.2 s/);
  expect(stderr).toContain('report.sh printed more than 50 MB');
  expect(
    await app.rows(
      `SELECT trim(blocks -> 0 ->> 'text', E'\\n') FROM dd_reports.reports WHERE error IS NULL`,
    ),
  ).toEqual(['hello']);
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
