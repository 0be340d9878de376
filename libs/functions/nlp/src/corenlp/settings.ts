// The environment variables that DeepDive's scripts set, and the folder that holds our state.
import { createHash } from 'node:crypto';
import { chmod, mkdir } from 'node:fs/promises';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { UserError } from '#base/diagnostics';
import { homeFolder } from '#base/installation';

const LAST_PORT = 65535;
const ONE_DAY = 86_400_000;

function wholeNumber(name: string, text: string, largest: number): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= largest) return Number(text);
  throw new UserError(
    `${name} is ${JSON.stringify(text)}, not a whole number from 1 to ${largest}`,
  );
}

function setting(name: string, largest: number): number | undefined {
  const text = process.env[name];
  return text ? wholeNumber(name, text, largest) : undefined;
}

/** The same port as DeepDive picks for these names. It does not depend on the current folder. */
export function uniquePort(names: readonly string[] = []): number {
  const first = setting('CORENLP_MINPORT', LAST_PORT) ?? 9000;
  const last = setting('CORENLP_MAXPORT', LAST_PORT) ?? LAST_PORT;
  if (first > last) throw new UserError('CORENLP_MINPORT is above CORENLP_MAXPORT');
  const hash = createHash('sha1')
    .update(`${names.join(' ') || userName()}\n`)
    .digest('hex');
  return first + (parseInt(hash.slice(0, 5), 16) % (last - first + 1));
}

function userName(): string {
  try {
    return process.env.USER || process.env.LOGNAME || userInfo().username;
  } catch {
    return ''; // A container's user may have no name.
  }
}

export function serverPort(argument?: string): number {
  if (argument !== undefined) return wholeNumber('the port', argument, LAST_PORT);
  return setting('CORENLP_PORT', LAST_PORT) ?? uniquePort();
}

export function localUrl(port: number): URL {
  return new URL(`http://127.0.0.1:${port}/`);
}

/** The server that CORENLP_URL names, which is somebody else's to start and stop. */
export function namedUrl(): URL | undefined {
  const text = process.env.CORENLP_URL;
  if (!text) return undefined;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url;
  throw new UserError('CORENLP_URL is not an http or https URL', {
    hint: 'write it as in CORENLP_URL=http://localhost:9000',
  });
}

export function annotators(): string[] {
  const names = process.env.CORENLP_ANNOTATORS?.match(/[^\s,]+/g);
  return names ?? ['tokenize', 'ssplit', 'pos', 'lemma', 'ner', 'depparse'];
}

/** How long one document may take, in milliseconds. */
export function documentTimeout(): number {
  return setting('CORENLP_TIMEOUT', 20 * ONE_DAY) ?? 600_000;
}

export function stateFolder(): string {
  return join(homeFolder(), 'corenlp');
}

export async function createStateFolder(): Promise<void> {
  // The embedded database lives there too, and may run as another user who must pass through.
  if (await mkdir(homeFolder(), { recursive: true })) await chmod(homeFolder(), 0o711);
  await mkdir(stateFolder(), { recursive: true, mode: 0o700 });
}
