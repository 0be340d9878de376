import { basename } from 'node:path';
import { InvalidArgumentError } from 'commander';
import { UserError } from '#base/diagnostics';
import { DEFAULT_PORT } from '#base/installation';
import { appName } from '#http/api';
import { Client } from '#http/client';
import { findOwnController, readOwnerAccess, type OwnController } from '#http/owner-access';

export function controllerUrl(): string {
  const { DEEPDIVE_CONTROLLER, DEEPDIVE_PORT } = process.env;
  return (
    DEEPDIVE_CONTROLLER ||
    findOwnController()?.url ||
    `http://127.0.0.1:${DEEPDIVE_PORT || DEFAULT_PORT}`
  );
}

/**
 * This user's access to a controller of their own. Only for a loopback URL, so that its token never
 * leaves this machine.
 */
export function ownerAccess(): OwnController | undefined {
  const running = !process.env.DEEPDIVE_CONTROLLER && findOwnController();
  if (running) return running;
  const port = /^http:\/\/(?:127\.0\.0\.1|localhost|\[::1\]):(\d+)\/?$/.exec(controllerUrl())?.[1];
  return port ? readOwnerAccess(Number(port)) : undefined;
}

/** Whether the controller is this user's, and so can open their apps' embedded databases. */
export const isControllerEmbedded = (): boolean => ownerAccess()?.embedded ?? false;

const findToken = (): string | undefined =>
  process.env.DEEPDIVE_TOKEN?.trim() || ownerAccess()?.token;

export const hasToken = (): boolean => findToken() !== undefined;

/**
 * A client for the controller that DEEPDIVE_CONTROLLER names, or else for the one that this user
 * runs here.
 */
export function connectClient(): Client {
  const token = findToken();
  if (token || process.env.DEEPDIVE_CONTROLLER) return new Client({ url: controllerUrl(), token });
  throw new UserError('there is no controller to ask', {
    hint: 'set DEEPDIVE_CONTROLLER and DEEPDIVE_TOKEN, or start one here with `deepdive serve`',
  });
}

/** The name under which a controller knows the app in a folder. */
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

export function parseId(given: string): number {
  if (/^\d{1,9}$/.test(given)) return Number(given);
  throw new InvalidArgumentError('It must be a number.');
}
