import { setTimeout as sleep } from 'node:timers/promises';
import { Logger } from '@nestjs/common';
import { withConnection, type Connection } from '#base/database';
import { describeError } from '#base/diagnostics';
import { createIndexes, missingIndexes, type App } from '#review/search';

/** How long a search waits for its indexes before it answers that they are being made. */
const WAIT_MS = 1000;
const RETRY_MS = 10_000;
/** A search of a smaller table does not wait for its index, since a full scan is quicker. */
const SCANNED_BYTES = 256 * 1024;

/** Makes an app's search indexes in the background, when they are first wanted or have been lost. */
export class SearchIndexer {
  /**
   * Index builds, by database URL. A failed one stays for RETRY_MS, so that searches can report its
   * error.
   */
  private readonly builds = new Map<string, Promise<unknown>>();
  private readonly closing = new AbortController();

  /**
   * Starts to build any missing indexes. Returns false if the search `needsWords` and a large
   * table's full-text index is not ready yet.
   */
  async prepare(db: Connection, url: string, app: App, needsWords: boolean): Promise<boolean> {
    const missing = await missingIndexes(db, app);
    if (missing.length === 0) return true;
    const build = this.builds.get(url) ?? this.start(url, app);
    const awaited = missing.some(
      ({ method, table }) => method === 'gin' && table.bytes > SCANNED_BYTES,
    );
    if (!needsWords || !awaited) return true;
    return Promise.race([build.then(() => true), sleep(WAIT_MS, false)]);
  }

  async close(): Promise<void> {
    this.closing.abort();
    await Promise.allSettled(this.builds.values());
  }

  private start(url: string, app: App): Promise<unknown> {
    const build = withConnection(url, (db) => createIndexes(db, app), this.closing.signal);
    const forget = (): void => void this.builds.delete(url);
    this.builds.set(url, build);
    build.then(forget, (error: unknown) => {
      if (!this.closing.signal.aborted) new Logger('Search').warn({ error: describeError(error) });
      setTimeout(forget, RETRY_MS).unref();
    });
    return build;
  }
}
