import { realpathSync } from 'node:fs';
import { basename } from 'node:path';
import { InvalidArgumentError } from 'commander';
import { appName, DEFAULT_PORT } from '#api';
import { Client } from '#client';
import { UserError } from '#diagnostics';
import { configuredUrl, databaseUrl, planApp, requireAppFolder, tasksNamed } from '#project';
import { findOwnController, readOwnerAccess, type OwnController } from './owner-access.js';

export function controllerUrl(): string {
  const { DEEPDIVE_CONTROLLER, DEEPDIVE_PORT } = process.env;
  return (
    DEEPDIVE_CONTROLLER ||
    findOwnController()?.url ||
    `http://127.0.0.1:${DEEPDIVE_PORT || DEFAULT_PORT}`
  );
}

/** The owner's token never leaves this machine. */
function ownerAccess(): OwnController | undefined {
  const running = !process.env.DEEPDIVE_CONTROLLER && findOwnController();
  if (running) return running;
  const port = /^http:\/\/(?:127\.0\.0\.1|localhost|\[::1\]):(\d+)\/?$/.exec(controllerUrl())?.[1];
  return port ? readOwnerAccess(Number(port)) : undefined;
}

/** Whether the controller gives the app in a folder a database that this machine's commands don't open. */
export const isProvidedDatabase = (folder: string | undefined): boolean =>
  configuredUrl(folder) === undefined && !ownerAccess()?.embedded;

const findToken = (): string | undefined =>
  process.env.DEEPDIVE_TOKEN?.trim() || ownerAccess()?.token;

export const hasToken = (): boolean => findToken() !== undefined;

/** For the controller that DEEPDIVE_CONTROLLER names, or else the one that this user runs here. */
export function connectClient(): Client {
  const token = findToken();
  if (token || process.env.DEEPDIVE_CONTROLLER) return new Client({ url: controllerUrl(), token });
  throw new UserError('there is no controller to ask', {
    hint: 'set DEEPDIVE_CONTROLLER and DEEPDIVE_TOKEN, or start one here with `deepdive serve`',
  });
}

/** What a controller knows the app in a folder as. */
export function nameOfApp(folder: string): string {
  const fallback = basename(folder)
    .toLowerCase()
    .replace(/[^a-z0-9_-]+|^-/g, '_')
    .slice(0, 40);
  const name = process.env.DEEPDIVE_APP_NAME || fallback;
  const { error } = appName.safeParse(name);
  if (error) throw new UserError(`DEEPDIVE_APP_NAME ${error.issues[0].message}`);
  return name;
}

/** Sends the app in the working directory, once it is known to compile. Returns its name. */
export async function submitApp(client: Client, targets: readonly string[]): Promise<string> {
  const folder = requireAppFolder();
  tasksNamed(await planApp(folder), targets);
  const [app, own] = [nameOfApp(folder), ownerAccess()];
  const known = own?.standalone && (await client.call('listApps')).find(({ name }) => name === app);
  if (known && known.folder === realpathSync(folder)) {
    // `deepdive ui` has linked it, and a copy would stop following the folder.
    await client.call('linkApp', {
      app,
      folder: known.folder,
      databaseUrl: await databaseUrl(folder),
    });
  } else {
    const url = own?.embedded ? await databaseUrl(folder) : configuredUrl(folder);
    await client.submit(app, folder, { databaseUrl: url });
  }
  return app;
}

export function parseId(given: string): number {
  if (/^\d{1,9}$/.test(given)) return Number(given);
  throw new InvalidArgumentError('It must be a number.');
}
