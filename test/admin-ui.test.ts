import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { createServer } from 'node:http';
import { select, withConnection } from '#base/database';
import { Client } from '#http/client';
import { TestApp, until } from './support/app.js';
import { describeWithBrowser, expectAccessible, screenshot, TestUi } from './support/browser.js';

const MARKUP = '<script>alert(1)</script><img src=x onerror=alert(2)>';

// It waits while run/hold is there, and fails on a note with markup.
const SHOUT = `#!/bin/sh
while [ -e "$DEEPDIVE_APP/run/hold" ]; do echo waiting >&2; sleep 0.2; done
while read -r row; do
  case $row in *script*) echo "cannot shout $row" >&2; exit 3;; esac
  echo "$row" | tr a-z A-Z
done`;

describeWithBrowser('the admin UI', () => {
  const app = new TestApp({
    'app.ddlog': `notes(note text). shouted(note text).
      function shout over (note text) returns (note text) implementation "udf/shout.sh" handles tsj lines.
      shouted += shout(note) :- notes(note), note != "<b>bold</b>".`,
    'input/notes.tsv': 'hello\nworld\n',
    'udf/shout.sh': SHOUT,
  });
  const ui = new TestUi();
  beforeAll(() => ui.open(app));
  afterEach(() => ui.closePages());
  afterAll(() => ui.close());

  const button = (page, name) =>
    page.getByRole('button', { name, exact: typeof name === 'string' });
  const node = (page, task, status) =>
    page.locator(`[data-task="${task}"][data-status="${status}"]`);
  const runs = () => ui.client.call('listRuns', { app: 'app' });
  const onThisPort = () => ({ ...ui.env, DEEPDIVE_PORT: new URL(ui.url).port });

  test('starts a run, shows it to its end, and then says what an edit has made stale', async () => {
    const page = await ui.visit('pipeline');
    await node(page, 'data/shouted', 'stale').waitFor();
    app.write({ 'run/hold': '' });
    await button(page, 'Run').click();
    await node(page, 'udf/shout', 'running').waitFor();
    await expectAccessible(page, 'pipeline-running');
    app.remove('run/hold');
    await page.getByRole('status').getByText('Succeeded').waitFor();
    expect(await node(page, 'data/shouted', 'fresh').innerText()).toMatch(/shouted\s+2/);
    expect(await app.rows('shouted')).toEqual(['HELLO', 'WORLD']);

    app.write({ 'input/notes.tsv': `hello\n${MARKUP}\n` });
    await node(page, 'data/notes', 'stale').click();
    await page.getByText('input/notes.tsv changed').waitFor();
    await button(page, 'Run to here').click();
    await node(page, 'udf/shout', 'stale').click();
    await page.getByText('+1 −1 rows in notes').waitFor();
    await page.getByText('note != "<b>bold</b>".').waitFor();
    await page.getByRole('tab', { name: 'SQL' }).click();
    expect(await page.getByRole('tabpanel').innerText()).toMatch(/SELECT[^]*<b>bold<\/b>/);
  });

  test("shows a failed task's stderr and its row as text, for a run made in a terminal", async () => {
    await app.fails('run');
    const page = await ui.visit('pipeline');
    await node(page, 'udf/shout', 'failed').click();
    const panel = page.getByRole('tabpanel');
    await panel.getByText(`cannot shout "${MARKUP}"`).waitFor();
    await expectAccessible(page, 'pipeline-failed');
    await page.getByRole('tab', { name: /Failed rows/ }).click();
    await panel.getByText(`{"note": "${MARKUP}"}`).first().waitFor();
    await screenshot(page, 'pipeline-failed-rows');
    await page.keyboard.press('ArrowLeft');
    await page.getByRole('log').getByText(`cannot shout "${MARKUP}"`).first().waitFor();
    await screenshot(page, 'pipeline-log');

    await page.getByRole('link', { name: 'Operations' }).click();
    const failed = page.getByRole('row', { name: /Failed.*Terminal/ });
    await failed.waitFor();
    await expectAccessible(page, 'runs');
    await failed.getByText('Terminal').click();
    await button(page, /Failed udf\/shout/).click();
    await page.getByRole('heading', { name: 'Log of udf/shout' }).waitFor();
    await page.getByRole('log').getByText(MARKUP).first().waitFor();
    await expectAccessible(page, 'run');
    expect(await page.locator('main :is(script, img, b)').count()).toBe(0);
  });

  test("cancels a redo, and a terminal's run too, and notices when that is killed", async () => {
    app.write({ 'input/notes.tsv': 'again\n', 'run/hold': '' });
    const page = await ui.visit('pipeline?task=udf/shout');
    const cancel = async () => {
      await node(page, 'udf/shout', 'running').waitFor();
      await button(page, /^Cancel run/).click();
      await node(page, 'udf/shout', 'stale').waitFor();
      await button(page, 'Refresh inputs').waitFor();
    };
    await button(page, 'Redo').click();
    await cancel();
    const stopped = app.start(['run']);
    await cancel();
    expect(await stopped.ended).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Stopped'),
    });
    const killed = app.start(['run']);
    await until(async () => (await runs())[0].status === 'running');
    killed.child.kill('SIGKILL');
    await until(async () => (await runs())[0].finishedAt);
    app.remove('run/hold');
    expect((await runs()).slice(0, 3)).toMatchObject([
      { local: true, status: 'cancelled', summary: 'Its command ended before it did.' },
      { local: true, status: 'cancelled' },
      { local: false, status: 'cancelled', redo: true, targets: ['udf/shout'] },
    ]);
  });

  test('shows a mistake in the app, and the graph again once it is mended', async () => {
    app.edit('app.ddlog', ':- notes(', ':- nots(');
    const page = await ui.visit('pipeline');
    await page
      .getByRole('alert')
      .getByText(/app.ddlog:3:\d+: error/)
      .waitFor();
    await screenshot(page, 'pipeline-mistake');
    app.edit('app.ddlog', ':- nots(', ':- notes(');
    await node(page, 'data/notes', 'fresh').waitFor();
  });

  test('adds a schedule after refusing a bad one, and pauses it', async () => {
    const page = await ui.visit('operations/schedules');
    await page.getByText('No schedules').waitFor();
    await screenshot(page, 'schedules-empty');
    await button(page, 'New schedule').click();
    await page.getByLabel('When').fill('30 5 1 1 *');
    await page.getByLabel('Time zone').fill('Europe/Paris');
    await page.getByLabel('Targets').fill('shoutd');
    await page.keyboard.press('Enter');
    await page
      .getByRole('alert')
      .getByText(/no relation or task named shoutd/)
      .waitFor();
    await expectAccessible(page, 'schedule-dialog');
    await page.getByLabel('Targets').fill('shouted');
    await page.keyboard.press('Enter');
    await page
      .getByRole('row', { name: /05:30.*January.*shouted/ })
      .getByText('Pause')
      .click();
    await page.getByText('Paused').waitFor();
    await expectAccessible(page, 'schedules');
    expect(await ui.client.call('listSchedules')).toMatchObject([
      { cron: '30 5 1 1 *', timeZone: 'Europe/Paris', targets: ['shouted'], paused: true },
    ]);
    await page.getByRole('link', { name: 'Workers' }).click();
    await page.getByRole('table', { name: 'Workers' }).getByText('0 of 2').waitFor();
    await page.getByRole('table', { name: 'Queues' }).getByText('inference').waitFor();
    await expectAccessible(page, 'workers');
  });

  test('lets a reader sign in with a token, change nothing, and be revoked', async () => {
    const [token, before, page] = [await ui.tokenFor('reader'), await runs(), await ui.newPage()];
    const urls = [];
    page.on('request', (request) => urls.push(request.url()));
    await page.goto(`${ui.url}/apps/app/pipeline?task=data/notes`);
    await page.getByLabel('Token').fill('dd_guess');
    await page.keyboard.press('Enter');
    await page.getByText('This token is not known').waitFor();
    await expectAccessible(page, 'sign-in');
    await page.getByLabel('Token').fill(token);
    await page.keyboard.press('Enter');
    for (const name of ['Run', 'Redo']) {
      expect(await button(page, name).isDisabled()).toBe(true);
      await button(page, name).press('Enter');
    }
    await page.getByText("This takes the role operator, and your token's is reader.").waitFor();
    const stored = await page.evaluate('({ ...localStorage, cookie: document.cookie })');
    expect(JSON.stringify([stored, urls, ui.server.output])).not.toContain(token);
    const session = new Client({ url: ui.url, token: stored['deepdive.session'] });
    await expect(session.call('startRun', { app: 'app' })).rejects.toMatchObject({ status: 403 });
    await expect(session.call('signIn')).rejects.toMatchObject({ status: 403 });
    expect(await runs()).toEqual(before);
    await withConnection(ui.catalogUrl, (db) =>
      db.query(`DELETE FROM dd_catalog.tokens WHERE name = 'reader'`),
    );
    await page.getByLabel('Token').waitFor();
  });

  test('finds the running controller, and opens a link that signs in only once', async () => {
    app.write({ 'run/browser': '#!/bin/sh\necho "$1" > "$0.url"' });
    chmodSync(app.path('run/browser'), 0o755);
    const { stdout } = await app.ok('ui', 'operations/workers', {
      env: { ...onThisPort(), BROWSER: app.path('run/browser') },
    });
    const [link, url] = [
      app.read('run/browser.url').trim(),
      `${ui.url}/apps/app/operations/workers`,
    ];
    expect(stdout).toBe(`${url}\n`);
    const ticket = new Client({ url: ui.url, token: link.split('#ticket=')[1] });
    await expect(ticket.call('listApps')).rejects.toMatchObject({ status: 401 });
    const [first, second] = [await ui.newPage(), await ui.newPage()];
    await first.goto(link);
    await first.getByRole('heading', { name: 'Queues' }).waitFor();
    expect(first.url()).toBe(url);
    await second.goto(link);
    await second.getByText('This link was used already').waitFor();
    const session = new Client({
      url: ui.url,
      token: await first.evaluate('localStorage["deepdive.session"]'),
    });
    await Promise.all([first.waitForResponse(/\/session$/), button(first, 'Sign out').click()]);
    await expect(session.call('listApps')).rejects.toMatchObject({ status: 401 });
    expect(await app.fails('ui', '//elsewhere')).toContain('must start with one of pipeline');
  });

  test('refuses a ticket that has expired', async () => {
    const { ticket } = await ui.client.call('createTicket');
    const aged = await withConnection(ui.catalogUrl, (db) =>
      select(
        db,
        `UPDATE dd_catalog.sessions SET expires_at = expires_at - interval '5 minutes' RETURNING 1`,
      ),
    );
    expect(aged).not.toEqual([]);
    await expect(new Client({ url: ui.url, token: ticket }).call('signIn')).rejects.toThrow(
      'has expired',
    );
  });

  test('lets no other site act through a browser that is signed in, nor frame it', async () => {
    const site = createServer((_, response) =>
      response.setHeader('content-type', 'text/html').end('<body>'),
    ).listen(0, '127.0.0.1');
    await once(site, 'listening');
    const [page, before] = [await ui.visit('pipeline'), await runs()];
    const other = await page.context().newPage();
    const target = `${ui.url}/api/v1/apps/app/runs`;
    try {
      await other.goto(`http://127.0.0.1:${site.address().port}`);
      const fetched = await other.evaluate(`Promise.allSettled([
        fetch('${target}', { method: 'POST', credentials: 'include', mode: 'no-cors', body: '{}' }),
        fetch('${target}', { method: 'POST', credentials: 'include', headers: { 'content-type': 'application/json' }, body: '{}' }),
        fetch('${ui.url}/api/v1/apps', { credentials: 'include' }),
      ]).then((all) => all.map(({ status }) => status))`);
      expect(fetched).toEqual(['rejected', 'rejected', 'rejected']);
      const refused = other.waitForEvent('console', (message) =>
        message.text().includes('frame-ancestors'),
      );
      await other.setContent(
        `<iframe src="${ui.url}/apps/app/pipeline"></iframe><form method="post" action="${target}"><button>`,
      );
      await refused;
      const [posted] = await Promise.all([
        other.waitForResponse(target),
        other.getByRole('button').click(),
      ]);
      expect(posted.status()).toBe(401);
      expect(await runs()).toEqual(before);
    } finally {
      site.close().closeAllConnections();
    }
  });

  test("saves a run's plots in the linked folder", async () => {
    const coins = new TestApp({
      'app.ddlog': 'coins(n int). heads?(n int). heads(n) = NULL :- coins(n).',
      'input/coins.tsv': '1\n',
    });
    await coins.ok('ui', '--no-open', { env: { ...onThisPort(), DEEPDIVE_APP_NAME: 'coins' } });
    const { id } = await ui.client.call('startRun', { app: 'coins' });
    await until(async () => (await ui.client.call('getRun', { id })).finishedAt);
    expect(coins.has('run/model/calibration-plots/heads.png')).toBe(true);
  });

  test('does not run a folder on a database that it no longer names', async () => {
    app.write({ 'db.url': 'embedded' });
    await expect(ui.run()).rejects.toThrow(/db.url has changed[^]*deepdive ui/);
    await app.ok('ui', '--no-open', { env: onThisPort() });
    await ui.run();
    expect(await app.rows('shouted')).toEqual(['AGAIN']);
  });
});
