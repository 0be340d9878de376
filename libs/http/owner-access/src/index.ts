import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_PORT, homeFolder } from '#base/installation';

/**
 * What a controller writes to a private file, so that the user who started it can find and use it
 * without setting a token.
 */
export interface OwnController {
  readonly url: string;
  readonly token: string;
  /** Absent once it has stopped. */
  readonly pid?: number;
  /** Whether it can open this user's embedded databases. */
  readonly embedded: boolean;
  /** Whether it has workers in its own process, and so can run an app in the app's folder. */
  readonly standalone: boolean;
}

const folder = (): string => join(homeFolder(), 'controllers');
const fileFor = (port: number): string => join(folder(), `${port}.json`);

export function readOwnerAccess(port: number): OwnController | undefined {
  try {
    return JSON.parse(readFileSync(fileFor(port), 'utf8')) as OwnController;
  } catch {
    return undefined;
  }
}

export function writeOwnerAccess(port: number, access: OwnController): void {
  mkdirSync(homeFolder(), { recursive: true });
  mkdirSync(folder(), { recursive: true, mode: 0o700 });
  writeFileSync(fileFor(port), JSON.stringify({ version: 1, ...access }), { mode: 0o600 });
}

function isUp(controller: OwnController | undefined): boolean {
  try {
    return controller?.pid !== undefined && process.kill(controller.pid, 0);
  } catch {
    return false;
  }
}

/** A controller of this user's that is running: on DEEPDIVE_PORT, or else on any port. */
export function findOwnController(): OwnController | undefined {
  const { DEEPDIVE_PORT } = process.env;
  const known = existsSync(folder()) ? readdirSync(folder()).map((name) => parseInt(name)) : [];
  const ports = DEEPDIVE_PORT ? [Number(DEEPDIVE_PORT)] : [DEFAULT_PORT, ...known];
  return ports.map(readOwnerAccess).find(isUp);
}
