import { createHash } from 'node:crypto';
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { ConnectionPool, select, transaction, type Connection } from '#base/database';
import { UserError } from '#base/diagnostics';
import { digest } from '#language/plan';
import type { Bundle } from '#store/project';

export const CATALOG_URL = Symbol('the URL of the catalog');

const CHUNK_BYTES = 2 ** 20;

async function* inChunks(bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let [held, length]: [Buffer[], number] = [[], 0];
  for await (const piece of bytes) {
    held.push(piece);
    if ((length += piece.length) < CHUNK_BYTES) continue;
    yield Buffer.concat(held);
    [held, length] = [[], 0];
  }
  if (length > 0) yield Buffer.concat(held);
}

async function writeBlob(
  db: Connection,
  digest: string,
  bytes: AsyncIterable<Buffer>,
): Promise<void> {
  const fresh = await select(
    db,
    'INSERT INTO dd_catalog.blobs VALUES ($1, 0) ON CONFLICT DO NOTHING RETURNING 1',
    [digest],
  );
  const hash = createHash('sha256');
  let [number, size] = [0, 0];
  for await (const chunk of inChunks(bytes)) {
    hash.update(chunk);
    size += chunk.length;
    if (fresh.length === 0) continue;
    await db.query('INSERT INTO dd_catalog.chunks VALUES ($1, $2, $3)', [digest, number++, chunk]);
  }
  if (hash.digest('hex') !== digest) {
    throw new UserError('a file changed while it was being sent', { hint: 'submit it again' });
  }
  await db.query('UPDATE dd_catalog.blobs SET size = $2 WHERE digest = $1', [digest, size]);
}

/** Apps' files, by content. Each file is a blob, so a corpus is sent and stored once. */
@Injectable()
export class Bundles implements OnApplicationShutdown {
  /**
   * An upload holds a connection for as long as its sender takes, so uploads stay out of TypeORM's
   * small pool.
   */
  private readonly uploads = new ConnectionPool();

  constructor(
    private readonly catalog: DataSource,
    @Inject(CATALOG_URL) private readonly url: string,
  ) {}

  onApplicationShutdown(): Promise<void> {
    return this.uploads.close();
  }

  /**
   * The sizes of the blobs that are stored, by digest. It also marks them as used, which keeps them
   * for another day.
   */
  async sizes(digests: readonly string[]): Promise<Map<string, number>> {
    const found = await this.catalog.query<{ digest: string; size: number }[]>(
      `WITH kept AS (UPDATE dd_catalog.blobs SET used = now() WHERE digest = ANY($1) RETURNING *)
       SELECT digest, size::float8 FROM kept`,
      [digests],
    );
    return new Map(found.map(({ digest, size }) => [digest, size]));
  }

  /** Stores all of a blob or nothing. */
  putBlob(digest: string, bytes: AsyncIterable<Buffer>): Promise<void> {
    return this.uploads.lend(this.url, (db) => transaction(db, () => writeBlob(db, digest, bytes)));
  }

  async *readBlob(digest: string, size: number): AsyncGenerator<Buffer> {
    for (let [number, read] = [0, 0]; read < size; number++) {
      const [chunk] = await this.catalog.query<{ bytes: Buffer }[]>(
        'SELECT bytes FROM dd_catalog.chunks WHERE digest = $1 AND number = $2',
        [digest, number],
      );
      if (!chunk)
        throw new UserError('a file of the app is not stored', { hint: 'submit it again' });
      read += chunk.bytes.length;
      yield chunk.bytes;
    }
  }

  async put(bundle: Bundle): Promise<string> {
    const id = digest(bundle);
    await this.catalog.query(
      'INSERT INTO dd_catalog.bundles VALUES ($1, $2) ON CONFLICT (digest) DO UPDATE SET used = now()',
      [id, bundle],
    );
    return id;
  }

  async get(id: string): Promise<Bundle> {
    const [{ content }] = await this.catalog.query<{ content: Bundle }[]>(
      'SELECT content FROM dd_catalog.bundles WHERE digest = $1',
      [id],
    );
    return content;
  }

  /**
   * Deletes the bundles and blobs that no app or unfinished run refers to, and that have not been
   * used for a day.
   */
  async dropUnused(): Promise<void> {
    await this.catalog.query(`
      DELETE FROM dd_catalog.bundles
      WHERE used < now() - interval '1 day' AND digest NOT IN (SELECT bundle FROM dd_catalog.apps)
        AND NOT EXISTS (SELECT FROM dd_catalog.runs WHERE bundle = digest AND finished_at IS NULL);
      DELETE FROM dd_catalog.blobs WHERE used < now() - interval '1 day' AND digest IN (
        SELECT digest FROM dd_catalog.blobs
        EXCEPT SELECT file->>'digest' FROM dd_catalog.bundles, jsonb_array_elements(content->'files') AS file
        EXCEPT SELECT value->'file'->>'digest' FROM dd_catalog.apps, jsonb_each(script_files))`);
  }
}
