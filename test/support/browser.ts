import { spawnSync } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { embeddedUrl, withConnection } from '#base/database';
import { Client } from '#http/client';
import { until } from './app.js';
import { describeWithCommand } from './prerequisites.js';

const require = createRequire(import.meta.url);

export const describeWithBrowser = describeWithCommand('chromium');

function launchChromium() {
  const found = spawnSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' });
  return require('playwright-core').chromium.launch({
    executablePath: found.stdout.trim(),
    args: ['--disable-gpu', '--disable-quic'],
  });
}

/** `deepdive ui` in a TestApp's folder, with a catalog of its own, and Chromium. */
export class TestUi {
  /** What no page may do: throw, break its policy, open an alert, or call another origin. */
  problems = [];
  tokens = {};

  async open(app, name = 'app') {
    this.name = name;
    this.catalogUrl = await embeddedUrl(`catalog_${randomBytes(6).toString('hex')}`);
    this.env = { DEEPDIVE_CATALOG_URL: this.catalogUrl, DEEPDIVE_APP_NAME: name };
    this.server = app.start(['ui', '--no-open'], { env: { ...this.env, DEEPDIVE_PORT: '0' } });
    this.browser = await launchChromium();
    const { output } = this.server;
    await until(() => output.stdout.includes('\n') || output.code !== undefined);
    if (output.code !== undefined) throw new Error(`deepdive ui ended:\n${output.stderr}`);
    this.url = new URL(output.stdout).origin;
    this.client = await this.clientFor('operator');
    return this;
  }

  /** Made in the catalog itself, since `deepdive token create` takes a second. */
  async tokenFor(role) {
    if (this.tokens[role]) return this.tokens[role];
    const token = `dd_${randomBytes(32).toString('base64url')}`;
    await withConnection(this.catalogUrl, (db) =>
      db.query('INSERT INTO dd_catalog.tokens (name, role, hash) VALUES ($1, $1, $2)', [
        role,
        createHash('sha256').update(token).digest('hex'),
      ]),
    );
    return (this.tokens[role] = token);
  }

  async clientFor(role) {
    return new Client({ url: this.url, token: await this.tokenFor(role) });
  }

  /** Runs the app on the controller, and throws unless that succeeds. */
  async run(request = {}) {
    const { id } = await this.client.call('startRun', { app: this.name, ...request });
    for await (const { run } of this.client.follow(id)) {
      if (run && run.status !== 'succeeded') throw new Error(run.summary);
    }
    return id;
  }

  /** A page in a browser profile of its own, which is not signed in. */
  async newPage() {
    const context = await this.browser.newContext({
      viewport: { width: 1366, height: 768 },
      reducedMotion: 'reduce',
    });
    context.setDefaultTimeout(60_000);
    const page = await context.newPage();
    page.on('pageerror', (error) => this.problems.push(error.stack));
    page.on('dialog', (dialog) => {
      this.problems.push(`a dialog said ${dialog.message()}`);
      return dialog.dismiss();
    });
    page.on('console', (message) => {
      if (/Content.Security.Policy|Trusted/i.test(message.text()))
        this.problems.push(message.text());
    });
    page.on('request', (request) => {
      const url = request.url();
      if (url.startsWith('http') && new URL(url).origin !== this.url)
        this.problems.push(`asked for ${url}`);
    });
    return page;
  }

  /** Opens a path under the app's own, such as `search/people?q=ann`, signed in with a role. */
  async visit(path, role = 'operator') {
    const page = await this.newPage();
    const { ticket } = await (await this.clientFor(role)).call('createTicket');
    await page.goto(`${this.url}/apps/${this.name}/${path}#ticket=${ticket}`);
    await page.getByRole('heading', { level: 1 }).first().waitFor();
    return page;
  }

  /** For `afterEach`: closes the pages, and fails if any had a problem. */
  async closePages() {
    await Promise.all(this.browser.contexts().map((context) => context.close()));
    expect(this.problems.splice(0)).toEqual([]);
  }

  async close() {
    this.server?.child.kill('SIGKILL');
    await Promise.all([this.server?.ended, this.browser?.close()]);
  }
}

async function inBothThemes(page, work) {
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    await work(colorScheme);
  }
}

/** Saves NAME-light.png and NAME-dark.png, if DEEPDIVE_SCREENSHOTS names a folder for them. */
export async function screenshot(page, name) {
  const folder = process.env.DEEPDIVE_SCREENSHOTS;
  if (!folder) return;
  mkdirSync(folder, { recursive: true });
  await inBothThemes(page, (theme) =>
    page.screenshot({ path: join(folder, `${name}-${theme}.png`) }),
  );
}

/** What axe finds serious or critical in the page as it is now, in light and in dark. */
async function seriousViolations(page) {
  if (!(await page.evaluate('"axe" in window')))
    await page.evaluate(readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8'));
  const found = [];
  await inBothThemes(page, async (theme) => {
    // Only colours differ between the themes.
    const options = {
      resultTypes: ['violations'],
      ...(theme === 'dark' && { runOnly: ['color-contrast', 'link-in-text-block'] }),
    };
    const violations = await page.evaluate(
      `axe.run(${JSON.stringify(options)}).then((all) => all.violations)`,
    );
    for (const { id, impact, nodes } of violations) {
      if (impact !== 'serious' && impact !== 'critical') continue;
      found.push(
        ...nodes.map(({ html, failureSummary }) => `${theme}, ${id}: ${html}\n${failureSummary}`),
      );
    }
  });
  return found;
}

/** Also takes the page's screenshots, under this name. */
export async function expectAccessible(page, name) {
  await screenshot(page, name);
  expect(await seriousViolations(page)).toEqual([]);
}
