import { connect, interruptibly, type Connection } from './connect.js';
import { ranUserScript } from './statements.js';

const IDLE_MS = 5000;
/** What DISCARD ALL does, except that it keeps cached plans and prepared statements. */
const RESET = `CLOSE ALL; SET SESSION AUTHORIZATION DEFAULT; RESET ALL; UNLISTEN *;
  SELECT pg_advisory_unlock_all(); DISCARD TEMP; DISCARD SEQUENCES`;

interface Idle {
  readonly url: string;
  readonly db: Connection;
  readonly timer: NodeJS.Timeout;
}

/**
 * Keeps connections open for a few seconds after use, because opening one and warming its caches
 * takes longer than running a small task. pg's own pool does not fit: it serves one database, and
 * would not create it.
 */
export class ConnectionPool {
  private readonly idle = new Set<Idle>();

  /**
   * Like `withConnection`, but reuses connections. One is closed instead if its work failed, was
   * aborted, or ran a user's script.
   */
  async lend<T>(
    url: string,
    work: (db: Connection) => Promise<T>,
    signal?: AbortSignal,
  ): Promise<T> {
    const db = await this.take(url);
    try {
      const result = await interruptibly(db, url, work, signal);
      await this.giveBack(url, db, signal?.aborted || ranUserScript.has(db));
      return result;
    } catch (error) {
      await db.end();
      throw error;
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.idle].map((idle) => this.remove(idle).end()));
  }

  private async take(url: string): Promise<Connection> {
    const found = [...this.idle].findLast((idle) => idle.url === url);
    if (!found) return connect(url);
    const db = this.remove(found);
    // The server may have closed it meanwhile.
    return db.query('').then(
      () => db,
      () => db.end().then(() => this.take(url)),
    );
  }

  private async giveBack(url: string, db: Connection, discard = false): Promise<void> {
    const clean =
      !discard && db.getTransactionStatus() === 'I' && (await db.query(RESET).catch(() => false));
    if (!clean) return db.end();
    const idle: Idle = { url, db, timer: setTimeout(() => void this.remove(idle).end(), IDLE_MS) };
    this.idle.add(idle);
  }

  private remove(idle: Idle): Connection {
    clearTimeout(idle.timer);
    this.idle.delete(idle);
    return idle.db;
  }
}
