import { realpathSync } from 'node:fs';
import { InvalidArgumentError, type Command } from 'commander';
import { note } from '#base/terminal';
import { Client } from '#http/client';
import { findOwnController, type OwnController } from '#http/owner-access';
import { databaseUrl, findAppFolder } from '#store/project';
import { carryLabelsAt } from '../carry-labels.js';
import { openBrowser } from '../fleet/open-browser.js';
import { connectClient, controllerUrl, hasToken, nameOfApp } from '../fleet/remote.js';

const PAGES = ['pipeline', 'search', 'facts', 'labelling', 'quality', 'reports', 'operations'];

interface Visit {
  /** A path relative to /apps/APP/. */
  readonly page: string;
  readonly open: boolean;
}

function parsePage(given: string): string {
  const page = given.replace(/^\/|#.*/g, '');
  if (PAGES.includes(page.split(/[/?]/)[0])) return page;
  throw new InvalidArgumentError(`It must start with one of ${PAGES.join(', ')}.`);
}

/**
 * Opens the page in a browser, or else prints a link that signs in. If a browser opened, the URL is
 * printed without its secret ticket.
 */
async function show(
  origin: string,
  client: Client | undefined,
  app: string | undefined,
  { page, open }: Visit,
): Promise<void> {
  const url = new URL(app ? `/apps/${app}/${page}` : '/', origin).href;
  const link = async (): Promise<string> =>
    client ? `${url}#ticket=${(await client.call('createTicket')).ticket}` : url;
  if (open && (await openBrowser(await link()))) return console.log(url);
  console.log(await link());
  if (client) note('That link signs you in once, within five minutes.');
}

async function showRemote(visit: Visit): Promise<void> {
  const folder = findAppFolder();
  let app = folder && nameOfApp(folder);
  const client = hasToken() ? connectClient() : undefined;
  if (app && client && !(await client.call('listApps')).some(({ name }) => name === app)) {
    note(`The controller has no app named ${app} yet; \`deepdive run\` submits it.`);
    app = undefined;
  }
  await show(controllerUrl(), client, app, visit);
}

/**
 * The controller, if it answers. A live pid proves little: after a crash, another process may have
 * it.
 */
async function answering(
  controller: OwnController | undefined,
): Promise<OwnController | undefined> {
  const answer = controller && (await new Client(controller).call('health').catch(() => {}));
  return answer ? controller : undefined;
}

async function showLocal(visit: Visit): Promise<void> {
  const folder = findAppFolder();
  // Read now, because starting a controller in this process removes DEEPDIVE_DB_URL from the
  // environment.
  const link = folder && {
    app: nameOfApp(folder),
    folder: realpathSync(folder),
    databaseUrl: await databaseUrl(folder),
  };
  if (link) await carryLabelsAt(link.folder, link.databaseUrl);
  const linkAndShow = async ({ url, token }: OwnController): Promise<void> => {
    const client = new Client({ url, token });
    if (link) await client.call('linkApp', link);
    await show(url, client, link ? link.app : undefined, visit);
  };
  const running = await answering(findOwnController());
  if (running?.standalone) return linkAndShow(running);
  if (running) return showRemote(visit);

  const { readStandaloneConfig, runStandalone } = await import('../fleet/run-standalone.js');
  const config = await readStandaloneConfig();
  await runStandalone(
    { ...config, offersAllTags: config.embedded },
    {
      quiet: true,
      anyPort: !process.env.DEEPDIVE_PORT,
      async onReady(controller) {
        await linkAndShow(controller);
        note('Serving the admin UI. Ctrl-C stops it.');
      },
    },
  );
}

export function define(command: Command): void {
  command
    .description(
      'Opens the admin UI on this app, signed in. Unless DEEPDIVE_CONTROLLER names a controller, or one of yours runs here, it serves until Ctrl-C.',
    )
    .argument('[page]', `one of ${PAGES.join(', ')}; or a path below it`, parsePage, 'pipeline')
    .option('--no-open', 'only print the link')
    .action((page: string, { open }: { open: boolean }) =>
      (process.env.DEEPDIVE_CONTROLLER ? showRemote : showLocal)({ page, open }),
    );
}
