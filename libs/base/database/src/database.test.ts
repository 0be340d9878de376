import { statSync } from 'node:fs';
import { join } from 'node:path';
import { withTestDatabase } from '../../../../test/support/database.js';
import {
  connect,
  copyIn,
  copyOut,
  hidePassword,
  queryColumns,
  select,
  transaction,
  withConnection,
} from './index.js';

async function* chunks(...texts) {
  for (const text of texts) yield Buffer.from(text);
}

test('the embedded server has no TCP port, a private folder, and asks for its password', () =>
  withTestDatabase(async (db, url) => {
    expect(await select(db, 'SHOW listen_addresses')).toEqual([{ listen_addresses: '' }]);
    const cluster = join(process.env.DEEPDIVE_HOME, 'database');
    for (const path of ['data', 'cluster.json']) {
      expect(statSync(join(cluster, path)).mode & 0o077).toBe(0);
    }
    await expect(connect(url.replace(/:\w+@/, ':wrong@'))).rejects.toThrow(/refused: password/);
    await expect(connect(hidePassword(url))).rejects.toThrow(/asks for a password/);
  }));

test('text compares in byte order, and its case folds beyond ASCII', () =>
  withTestDatabase(async (db) => {
    const rows = await select(db, `SELECT 'Z' < 'a' AS bytes, lower('É') AS folded`);
    expect(rows).toEqual([{ bytes: true, folded: 'é' }]);
  }));

test('rows stream in and out, and a source that fails loads nothing', () =>
  withTestDatabase(async (db) => {
    await db.query('CREATE TABLE t (n int, s text)');
    expect(await copyIn(db, 't', chunks('1\ta\n2', '\t\\N\n'))).toBe(2);
    async function* broken() {
      yield* chunks('3\tc\n');
      throw new Error('the source broke');
    }
    await expect(transaction(db, () => copyIn(db, 't', broken()))).rejects.toThrow('source broke');
    await expect(copyIn(db, 't', chunks('x\ty\n'))).rejects.toThrow(/integer/);
    let text = '';
    for await (const chunk of copyOut(db, 'SELECT * FROM t -- all')) text += chunk;
    expect(text).toBe('1\ta\n2\t\\N\n');
  }));

test("a query's columns are found without running it", () =>
  withTestDatabase(async (db) => {
    expect(await queryColumns(db, `SELECT ARRAY['a'] AS a, pg_sleep(600)::text AS a`)).toEqual([
      { name: 'a', type: 'text[]' },
      { name: 'a', type: 'text' },
    ]);
  }));

test('an abort ends the statement on the server', () =>
  withTestDatabase(async (_db, url) => {
    const abort = new AbortController();
    const sleep = (db) => {
      setTimeout(() => abort.abort(), 50);
      return db.query('SELECT pg_sleep(600)');
    };
    await expect(withConnection(url, sleep, abort.signal)).rejects.toThrow(/terminating/);
  }));
