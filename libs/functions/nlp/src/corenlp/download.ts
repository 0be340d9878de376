import { statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeError, UserError } from '#base/diagnostics';

/** The download fails after this many tries in a row that add no bytes. */
const MAX_STALLED_TRIES = 3;
const REPORT_EVERY = 5000;

/** Downloads into `file`, resuming a partial download. The caller verifies the checksum. */
export async function download(
  url: URL,
  file: string,
  report: (message: string) => void,
): Promise<void> {
  let most = sizeOf(file);
  for (let stalled = 0; ;) {
    try {
      return await fetchRest(url, file, report);
    } catch (error) {
      if (error instanceof UserError) throw error;
      stalled = sizeOf(file) > most ? 0 : stalled + 1;
      most = Math.max(most, sizeOf(file));
      if (stalled === MAX_STALLED_TRIES) {
        const reason = describeError((error as Error).cause ?? error);
        throw new UserError(`could not download ${url.href}: ${reason}`, {
          hint: 'run this again to go on from here, or fetch the zip yourself and run: deepdive corenlp install FILE',
          cause: error,
        });
      }
      await sleep(500 * stalled);
    }
  }
}

function sizeOf(file: string): number {
  return statSync(file, { throwIfNoEntry: false })?.size ?? 0;
}

function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(1)} MB`;
}

async function fetchRest(url: URL, file: string, report: (message: string) => void): Promise<void> {
  const held = sizeOf(file);
  const response = await fetch(url, { headers: { range: `bytes=${held}-` } });
  if (!response.ok || !response.body) {
    await response.body?.cancel();
    // 416 means that the range starts past the end, so the file is already complete.
    if (response.status === 416 && held > 0) return;
    const message = `the server answered ${response.status} ${response.statusText}`;
    throw response.status >= 500
      ? new Error(message)
      : new UserError(`could not download ${url.href}: ${message}`);
  }
  // A server that ignores ranges sends it all again.
  let size = response.status === 206 ? held : 0;
  if (size > 0) report(`Going on from ${megabytes(size)}.`);
  const length = Number(response.headers.get('content-length'));
  const total = length ? ` of ${megabytes(size + length)}` : '';
  const handle = await open(file, size > 0 ? 'a' : 'w');
  const progress = setInterval(() => report(`${megabytes(size)}${total}`), REPORT_EVERY);
  try {
    for await (const chunk of response.body as AsyncIterable<Uint8Array>) {
      await handle.writeFile(chunk);
      size += chunk.length;
    }
  } finally {
    clearInterval(progress);
    await handle.close();
  }
}
