import { readFileSync } from 'node:fs';
import { databaseUrl } from '#store/project';
import { TestApp } from './support/app.js';
import { describeWithBrowser, expectAccessible, TestUi } from './support/browser.js';

const HOSTILE = '<script>alert(1)</script><img/src=x/onerror=alert(2)>';
const pair = (id, verb) => `${id}\tAnn${id} ${verb} Bo${id} ${HOSTILE}\t${verb}\n`;
const some = (first, count, verb) =>
  Array.from({ length: count }, (_, at) => pair(first + at, verb)).join('');

// Rules know that `married` is true and `met` is not. Only labels can tell of `wed`.
const FILES = {
  'input/lines.tsv': some(100, 20, 'married') + some(200, 20, 'met') + some(300, 14, 'wed'),
  'app.ddlog': `
    lines(id int, content text, verb text).
    @source sentences(@key id int, @searchable content text, tokens text[]).
    sentences(id, content, string_to_array(content, " ")) :- lines(id, content, _).
    pairs(@key @references(relation="sentences", column="id") id int,
          p1_begin int, p1_end int, p2_begin int, p2_end int).
    pairs(id, 0, 0, 2, 2) :- lines(id, _, _).
    @extraction spouse?(@key @references(relation="pairs", column="id") id int).
    spouse(id) = if verb = "married" then TRUE else if verb = "met" then FALSE else NULL end :- lines(id, _, verb).
    @labels("spouse") judged(id int, label boolean).
    spouse(id) = label :- judged(id, label).
    @weight(verb) spouse(id) :- lines(id, _, verb).`,
};

// Both share one controller and one browser.
const ui = new TestUi();
const call = (route, input) => ui.client.call(route, { app: 'app', ...input });
afterAll(() => ui.close());

describeWithBrowser('labelling', () => {
  const app = new TestApp(FILES);
  const draw = (input) => call('drawSample', { relation: 'spouse', ...input });
  const saved = (page) => page.getByText('Saved', { exact: true }).waitFor();
  const at = (page, place) => page.getByRole('heading', { name: place, exact: true }).waitFor();
  const press = async (page, ...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const unlabelled = async () =>
    (
      await app.rows(
        "SELECT expectation FROM spouse_inference WHERE id >= 300 AND id NOT IN (SELECT (key ->> 'id')::int FROM dd_labels)",
      )
    ).map(Number);
  beforeAll(async () => {
    await ui.open(app);
    await ui.run();
  });
  afterEach(() => ui.closePages());

  test('ten facts are labelled by keyboard, and are still there after a reload', async () => {
    const page = await ui.visit('labelling', 'labeller');
    await page.getByText('No samples yet').waitFor();
    await page.getByRole('button', { name: 'Draw a sample' }).click();
    await page.getByRole('radio', { name: /Least certain/ }).check();
    await page.getByLabel('How many', { exact: true }).fill('12');
    await press(page, 'Enter');
    const item = page.getByRole('article', { name: 'Item' });
    await item.getByText(HOSTILE).waitFor();
    expect(await item.locator('mark').allTextContents()).toEqual([
      expect.stringMatching(/^Ann3/),
      expect.stringMatching(/^Bo3/),
    ]);

    await press(page, 't');
    await page.keyboard.type('<b>rare verb</b>\nn=1+1 a <i>note</i>\n');
    await press(page, ...'14111', 'x', 'z', ...'aaaaa3');
    await at(page, '11 of 12');
    await saved(page);
    await page.reload();
    await at(page, '11 of 12');
    await page.getByText('9 correct', { exact: true }).waitFor();
    await page.getByRole('button', { name: '<b>rare verb</b> 2' }).click();
    await at(page, '1 of 12');
    expect(await page.getByLabel('Note').inputValue()).toBe('=1+1 a <i>note</i>');
    expect(await page.getByRole('button', { name: /^Correct/ }).getAttribute('aria-pressed')).toBe(
      'true',
    );
    await expectAccessible(page, 'sample');
    expect(await call('getSample', { id: 1 })).toMatchObject({ states: 'cccccccccu--' });
  });

  test('the next run takes in just the new labels, and the probabilities move', async () => {
    expect(await unlabelled()).toEqual(Array(4).fill(expect.closeTo(0.5, 1)));
    expect(await call('getPlan')).toContainEqual(
      expect.objectContaining({ name: 'data/judged', state: 'stale' }),
    );
    const tasks = await ui.client.call('listTasks', { id: await ui.run() });
    const outcomes = Object.fromEntries(tasks.map(({ name, outcome }) => [name, outcome]));
    expect(Object.keys(outcomes).filter((name) => name.startsWith('data/'))).toEqual([
      'data/judged',
      'data/spouse',
    ]);
    expect(outcomes['data/spouse']).toBe('63 rows, +9 rows');
    expect(Math.min(...(await unlabelled()))).toBeGreaterThan(0.75);
  });

  test('precision has its interval, and a label that cannot be sent is sent later', async () => {
    const { id } = await draw({ strategy: 'above', threshold: 0.7, size: 1000 });
    const items = await call('listItems', { id });
    const page = await ui.visit(`labelling/${id}`, 'labeller');
    const precision = page.getByRole('region', { name: 'Precision' });
    await precision.getByText('70% to 100%, with 95% confidence').waitFor();
    await page.getByText(HOSTILE).waitFor();
    await page.route('**/label', (route) => route.abort());
    await press(page, '2');
    await page.getByText('Not saved').waitFor();
    await page.unroute('**/label');
    await precision.getByText('9 of 10').waitFor();
    await press(page, 'z');
    await precision.getByText('9 of 9').waitFor();
    expect(items).toHaveLength(34);
  });

  test('in recall mode, facts are marked in a text and held against those that were found', async () => {
    expect(await draw({ strategy: 'texts', size: 3 })).toMatchObject({
      population: 54,
      states: '---',
    });
    await expect(draw({ strategy: 'texts', containing: 'Ann_00' })).rejects.toThrow('has no text');
    const { id } = await draw({
      strategy: 'texts',
      threshold: 0.5,
      containing: 'ann100 m, nobody',
    });
    const page = await ui.visit(`labelling/${id}`, 'labeller');
    await page.getByText(HOSTILE).waitFor();
    await press(page, 'ArrowRight', 'Enter', 'ArrowRight', 'Enter');
    await page.getByText(/^Found at 0\.9/).waitFor();
    await press(page, 'ArrowRight', 'Shift+ArrowRight', 'Enter', 'ArrowRight', 'Enter', '1');
    await page.getByText('Missed: no candidate').waitFor();
    await page.getByRole('region', { name: 'Recall' }).getByText('1 of 2').waitFor();
    await page.getByText('Every item has been judged.').waitFor();
    expect(await page.getByRole('list', { name: 'Marks' }).textContent()).toContain(
      `Ann100 married · ${HOSTILE}`,
    );
    await expectAccessible(page, 'recall');
  });

  test('a reader can look and export, and can change nothing', async () => {
    const before = await app.rows('dd_labels');
    const page = await ui.visit('labelling/1?item=11', 'reader');
    await page.getByText(HOSTILE).waitFor();
    await press(page, '1', '4');
    expect(await page.getByRole('button', { name: /^Correct/ }).getAttribute('title')).toContain(
      'labeller',
    );
    await page.getByRole('link', { name: 'Labelling' }).last().click();
    const row = page.getByRole('table', { name: 'Labels' }).getByRole('row', { name: /^spouse/ });
    const [file] = await Promise.all([
      page.waitForEvent('download'),
      row.getByRole('button', { name: 'CSV' }).click(),
    ]);
    expect(readFileSync(await file.path(), 'utf8')).toContain(
      `,true,false,"[""<b>rare verb</b>""]",'=1+1 a <i>note</i>,`,
    );
    await expectAccessible(page, 'labelling');
    const reader = await ui.clientFor('reader');
    for (const [route, input] of Object.entries({
      labelItem: { id: 1, key: { id: '300' }, verdict: 'incorrect' },
      labelFact: { relation: 'spouse', key: { id: '300' }, verdict: 'incorrect' },
      drawSample: { relation: 'spouse', strategy: 'random' },
      removeSample: { id: 1 },
    })) {
      await expect(reader.call(route, { app: 'app', ...input })).rejects.toMatchObject({
        status: 403,
      });
    }
    expect(await app.rows('dd_labels')).toEqual(before);
  });

  test('a change leaves the fields that it does not give, and a bad one is refused', async () => {
    const fact = { relation: 'spouse', key: { id: '0200' } };
    await Promise.all([
      call('labelFact', { ...fact, note: 'n' }),
      call('labelFact', { ...fact, verdict: 'incorrect' }),
    ]);
    expect(await call('labelFact', { ...fact, key: { id: '200' } })).toMatchObject({
      note: 'n',
      verdict: 'incorrect',
    });
    await call('labelFact', { ...fact, note: '', verdict: null });
    expect(await app.rows(`SELECT key FROM dd_labels WHERE key ->> 'id' = '200'`)).toEqual([]);
    await expect(call('labelFact', { ...fact, key: { id: 'x' } })).rejects.toThrow('does not fit');
    await expect(call('labelFact', { ...fact, key: { di: '1' } })).rejects.toThrow('named by id');
    await expect(call('labelItem', { id: 1, key: { id: '200' }, note: 'x' })).rejects.toMatchObject(
      { status: 404 },
    );
    await expect(draw({ strategy: 'above', threshold: 1 })).rejects.toThrow('has no fact');
    await expect(call('labelFact', { ...fact, relation: 'spose' })).rejects.toMatchObject({
      status: 404,
    });
    await expect(call('listItems', { id: 99 })).rejects.toMatchObject({ status: 404 });
  });

  test('the least certain facts are drawn from those with no verdict, not even unsure', async () => {
    expect((await draw({ strategy: 'uncertain', size: 1000 })).states).toBe('-'.repeat(44));
  });

  test('the default draw goes across probabilities, and its tally is weighted', async () => {
    const page = await ui.visit('labelling', 'labeller');
    await page.getByRole('button', { name: 'Draw a sample' }).click();
    await page.getByLabel('How many', { exact: true }).fill('20');
    await expectAccessible(page, 'draw');
    await press(page, 'Enter');
    await page.getByText('20 of all 54 candidates, by strata of probability').waitFor();
    await page
      .getByRole('region', { name: 'Precision' })
      .getByText(/^weighted, from/)
      .waitFor();
    await expectAccessible(page, 'stratified');
  });

  test('labels outlive their sample, `redo`, `db init`, `db discard` and `gc`', async () => {
    const before = await app.rows('dd_labels');
    await call('removeSample', { id: 1 });
    await app.ok('create', 'table', 'judged');
    await app.ok('db', 'init');
    await app.ok('db', 'discard', '1');
    await ui.run({ targets: ['init/app', 'judged'], redo: true });
    await app.ok('gc');
    expect(await app.rows('dd_labels')).toEqual(before);
    expect(await app.rows('SELECT count(*) FROM judged')).toEqual(['9']);
    expect((await call('listItems', { id: 2 }))[0].parts).toContainEqual(
      expect.objectContaining({ kind: 'passage' }),
    );
  });
});

const MARKUP = '<script>alert(1)</script> ![x](http://127.0.0.1:1/x) **b** &amp; | {{least}}';
const FENCE = '```';

const DATA = {
  'app.ddlog': 'words(word text, n int). big(word) :- words(word, n), n > 1.',
  'input/words.tsv': `one\t1\ntwo\t2\n${MARKUP}\t3\n`,
};

const REPORTS = {
  'reports/total.sql': 'SELECT sum(n) AS total, count(*), count(nullif(n, 2)) FROM words;',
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
  const app = new TestApp(DATA);
  beforeAll(async () =>
    ui.client
      ? call('linkApp', { folder: app.folder, databaseUrl: await databaseUrl(app.folder) })
      : ui.open(app),
  );
  const tasksRun = async () =>
    (await ui.client.call('listTasks', { id: await ui.run() })).map(({ name }) => name);
  afterEach(() => ui.closePages());

  test('an app that has none has no task and no table for them', async () => {
    expect(await tasksRun()).toEqual(['data/words', 'data/big']);
    expect(
      await app.rows(`SELECT nspname FROM pg_namespace WHERE nspname ~ 'dd_(reports|labelling)'`),
    ).toEqual([]);
    expect(await call('listSnapshots')).toEqual([]);
  });

  test('each run that changes something ends with a snapshot, whose numbers become trends', async () => {
    app.write(REPORTS);
    expect(await app.tasksDone('run')).toEqual(['report-snapshot']);
    expect(await tasksRun()).toEqual([]);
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
      ['total', 'count', 3, 3],
      ['total', 'count #2', 2, 2],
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
      expect.arrayContaining(['two', MARKUP, 'one']),
    );
    await page.locator('.recharts-bar-rectangle').nth(2).waitFor();
    await expectAccessible(page, 'report');
    await page.getByRole('button', { name: 'Earlier snapshot' }).click();
    await page.getByText('There are 2 & no more').waitFor();
    await page.getByText('Table', { exact: true }).click();
    await page.getByRole('cell', { name: MARKUP }).waitFor();
    expect(
      await page.getByRole('button', { name: 'Take a snapshot' }).getAttribute('title'),
    ).toContain('operator');
    await page.getByRole('link', { name: 'Trends' }).click();
    await page.getByText('+4 since #1').waitFor();
    await expectAccessible(page, 'trends');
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
      '# total\n\n| total | count | count |\n| --: | --: | --: |\n| 6 | 3 | 2 |\n',
    );
    await app.ok('report', 'prune', '--keep', '1');
    expect(await call('listSnapshots')).toMatchObject([{ id: 3 }]);
  });
});
