import { readFileSync } from 'node:fs';
import { TestApp } from './support/app.js';
import { describeWithBrowser, screenshot, seriousViolations, TestUi } from './support/browser.js';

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

describeWithBrowser('labelling', () => {
  const [app, ui] = [new TestApp(FILES), new TestUi()];
  const call = (route, input) => ui.client.call(route, { app: 'app', ...input });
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
  afterAll(() => ui.close());

  test('ten facts are labelled by keyboard, and are still there after a reload', async () => {
    const page = await ui.visit('labelling', 'labeller');
    await page.getByText('No samples yet').waitFor();
    await screenshot(page, 'labelling-empty');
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
    await page.getByText('9 correct').waitFor();
    await page.getByRole('button', { name: '<b>rare verb</b> 2' }).click();
    await at(page, '1 of 12');
    expect(await page.getByLabel('Note').inputValue()).toBe('=1+1 a <i>note</i>');
    expect(await page.getByRole('button', { name: /^Correct/ }).getAttribute('aria-pressed')).toBe(
      'true',
    );
    expect(await seriousViolations(page)).toEqual([]);
    expect(await call('getSample', { id: 1 })).toMatchObject({ states: 'cccccccccu--' });
  });

  test('the next run takes in just the new labels, and the probabilities move', async () => {
    expect(await unlabelled()).toEqual(Array(4).fill(expect.closeTo(0.5, 1)));
    expect((await app.ok('plan')).stdout).toMatch(/^run +data\/judged/m);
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
    expect(await seriousViolations(page)).toEqual([]);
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
    expect(await seriousViolations(page)).toEqual([]);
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
