import { readFileSync } from 'node:fs';
import { TestApp, until } from './support/app.js';
import { describeWithBrowser, expectAccessible, screenshot, TestUi } from './support/browser.js';

const HOSTILE = '<script>alert(1)</script><img src=x onerror=alert(2)>';
const SENTENCES = [
  ['Ann Lee', 'and her husband', 'Bo Lee', 'opened a shop near Ann Lee Street .'],
  ...Array.from({ length: 40 }, (_, n) => [
    `Cy${n}`,
    n % 2 ? 'and her husband' : 'and her brother',
    `Di${n}`,
    'sang .',
  ]),
  [HOSTILE, `${HOSTILE} husband`, 'Eve', '<b>bold</b>'],
];

function rowsOf(parts, id) {
  const [a, between, b] = parts.map((part) => part.split(' '));
  const second = a.length + between.length;
  return {
    sentence: [[id, parts.join(' ').split(' ')]],
    pair: [[id, parts[0], 0, a.length - 1, parts[2], second, second + b.length - 1]],
    between: between.map((word) => [id, word]),
  };
}

const inputs = (sentences) =>
  Object.fromEntries(
    ['sentence', 'pair', 'between'].map((relation) => [
      `input/${relation}.tsj`,
      sentences
        .flatMap((parts, id) => rowsOf(parts, id)[relation])
        .map((row) => `${row.map((value) => JSON.stringify(value)).join('\t')}\n`)
        .join(''),
    ]),
  );

const app = new TestApp({
  'app.ddlog': `
    @source sentence(@key id int, tokens text[]).
    pair(@key @references("sentence") id int,
         @searchable a text, a_begin int, a_end int, @searchable b text, b_begin int, b_end int).
    between(id int, word text).
    votes(@references("married") id int, vote int, @navigable rule text).
    votes(id, if w = "husband" then 1 else -1 end, w) :- between(id, w), [w = "husband"; w = "brother"].
    votes(id, 1, w) :- between(id, w), w LIKE "<script%".
    tally(id, SUM(vote)) :- votes(id, vote, _).
    @extraction married?(@references("pair") id int).
    married(id) :- pair(id, _, _, _, _, _, _).
    married(id) = n > 0 :- tally(id, n).
    @weight(w) married(id) :- between(id, w).`,
  'deepdive.conf': 'deepdive.calibration.holdout_fraction: 0.25',
  ...inputs(SENTENCES.slice(0, -1)),
});

describeWithBrowser('searching, explaining and measuring in the admin UI', () => {
  const ui = new TestUi();

  beforeAll(() => ui.open(app));
  afterEach(() => ui.closePages());
  afterAll(() => ui.close());

  test('before a run, the pages say what would fill them', async () => {
    const page = await ui.visit('search', 'reader');
    await page.getByText('Nothing to search yet').waitFor();
    await screenshot(page, 'search-empty');
    await page.getByRole('link', { name: 'Quality' }).click();
    await page.getByText('No probabilities yet').waitFor();
    await screenshot(page, 'quality-empty');
    await ui.run();
    app.write(inputs(SENTENCES));
    await ui.run();
  });

  test('a reader searches a name by keyboard, opens the fact, and sees its sentence and reasons', async () => {
    const page = await ui.visit('search', 'reader');
    await page.getByText('42 facts').waitFor();
    await page.getByRole('link', { name: 'married 42' }).waitFor();
    await page.keyboard.press('/');
    await page.keyboard.type('ann lee\n');
    await page.getByText('1 fact', { exact: true }).waitFor();
    await expectAccessible(page, 'search');
    for (const key of ['Tab', 'j', 'Enter']) await page.keyboard.press(key);

    await page.getByRole('heading', { name: 'Ann Lee · Bo Lee' }).waitFor();
    await page.reload();
    const sentence = page.locator('figure p');
    expect(await sentence.textContent()).toBe(
      'Ann Lee and her husband Bo Lee opened a shop near Ann Lee Street.',
    );
    expect(await sentence.locator('mark').allTextContents()).toEqual(['Ann Lee', 'Bo Lee']);
    const [probability] = await app.rows(
      'SELECT round(expectation::numeric, 3) FROM married_inference WHERE id = 0',
    );
    await page.getByText(`which is a probability of ${probability}`).waitFor();
    const strongest = page.getByRole('table', { name: 'Reasons' }).getByRole('row').nth(1);
    expect(await strongest.textContent()).toMatch(/^husband\+\d\.\d\d\+\d\.\d\d$/);
    await page.getByText('husband in votes').waitFor();
    const verdict = page.getByRole('button', { name: 'Correct', exact: true });
    expect(await verdict.getAttribute('aria-disabled')).toBe('true');
    await expectAccessible(page, 'fact');
    await strongest.getByRole('link').click();
    await page.getByText('22 facts').waitFor();
  });

  test('facets and the probability narrow a search, which is exported as it stands', async () => {
    const page = await ui.visit('search/married?q=sang', 'reader');
    await page.getByRole('button', { name: 'Next page' }).click();
    await page.getByText('21–40 of 40').waitFor();
    await page
      .getByRole('region', { name: 'rule' })
      .getByRole('button', { name: 'brother 20' })
      .click();
    await page.getByText('20 facts').waitFor();
    await page.getByLabel('Least probability').fill('0.5');
    await page.keyboard.press('Enter');
    await page.getByText('No fact matches').waitFor();
    await screenshot(page, 'search-none');
    await page.getByRole('button', { name: 'Remove the filter rule=brother' }).click();
    await page.getByText('20 facts').waitFor();
    await page.getByRole('button', { name: 'Export' }).click();
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('button', { name: 'Download' }).click(),
    ]);
    const rows = readFileSync(await download.path(), 'utf8')
      .trimEnd()
      .split('\n')
      .slice(1);
    expect(rows).toEqual(Array(20).fill(expect.stringContaining('husband')));
  });

  test('markup in a document is text on every page, and each of them is accessible', async () => {
    const page = await ui.visit('search/married?q=alert', 'reader');
    const pages = {
      'search/married?q=alert': 'ol',
      'search/between?q=script': 'table',
      'facts/married?id=41': 'figure',
      'quality/features': 'table',
      'quality/supervision': 'table',
      'quality/changes': 'table',
    };
    for (const [path, part] of Object.entries(pages)) {
      await page.goto(`${ui.url}/apps/app/${path}`);
      await page.locator(part, { hasText: '<script>alert(1)</script>' }).first().waitFor();
      expect(await page.locator('main script, main img').count()).toBe(0);
      if (!path.includes('married')) await expectAccessible(page, path.replace(/\W+/g, '-'));
    }
  });

  test('the threshold moves precision and recall, and a bad query says what is wrong', async () => {
    const page = await ui.visit('quality', 'reader');
    await page.getByText(/agrees with \d+ of \d+ held-out labels/).waitFor();
    expect(await page.locator('dl', { hasText: 'Precision' }).count()).toBe(0);
    await screenshot(page, 'quality-unmeasured');

    const call = (route, input) => ui.client.call(route, { app: 'app', ...input });
    const draw = { relation: 'married', strategy: 'stratified', size: 30, seed: 1 };
    const { id } = await call('drawSample', draw);
    for (const { key, parts } of await call('listItems', { id })) {
      const verdict = JSON.stringify(parts).includes('husband') ? 'correct' : 'incorrect';
      await call('labelItem', { id, key, verdict });
    }
    await page.reload();
    const recall = page.locator('dl', { hasText: 'Recall' });
    await recall.getByText('100.0%', { exact: true }).waitFor();
    await expectAccessible(page, 'quality-accuracy');
    await page.getByRole('slider').press('End');
    await recall.getByText('0.0%', { exact: true }).waitFor();
    await page.waitForURL(/threshold=0.99/);
    await page.goto(`${ui.url}/apps/app/search/married?q=rlue=x`);
    await page.getByRole('alert').getByText('Did you mean rule?').waitFor();
    await screenshot(page, 'search-failed');
    await page.goto(`${ui.url}/apps/app/facts/married?id=99`);
    await page.getByRole('alert').getByText('There is no such fact of married').waitFor();
  });

  test('voters show their accuracy, and a verdict stands on the page as soon as it is given', async () => {
    app.edit('app.ddlog', 'votes(@references', '@votes("married") votes(@references');
    app.edit('app.ddlog', 'married(id) = n > 0 :- tally(id, n).', '');
    await ui.run();
    const page = await ui.visit('facts/married?id=0', 'labeller');
    await page.getByText('voter "husband" votes for it').waitFor();
    await page.getByRole('button', { name: 'Incorrect' }).click();
    await page.locator('dd.figure').getByText('0.000').waitFor();
    await page.getByText('Your verdict stands').waitFor();
    await expectAccessible(page, 'fact-judged');
    await until(() => app.read('.deepdive/labels.json').includes('incorrect'));
    await page.goto(`${ui.url}/apps/app/search/married?q=ann`);
    await page.getByText('you said incorrect').waitFor();
    await screenshot(page, 'search-judged');
    await page.goto(`${ui.url}/apps/app/quality/supervision`);
    await page.getByRole('columnheader', { name: 'Learned accuracy' }).waitFor();
    await screenshot(page, 'quality-voters');
  });
});
