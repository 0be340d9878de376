import { withTestDatabase } from '../../../../test/support/database.js';
import { ConnectionPool, runSqlScript, selectOften } from './index.js';

const pool = new ConnectionPool();
afterEach(() => pool.close());

const runScript = (db, sql) =>
  runSqlScript(db, [sql], { name: 'input.sql', run: (statement) => db.query(statement) });
const selectOne = (db) => selectOften(db, 'SELECT $1::int AS n', [1]);

test('a connection is reused, with its prepared statements', () =>
  withTestDatabase(async (_db, url) => {
    await pool.lend(url, selectOne);
    const { rowCount } = await pool.lend(url, (db) => db.query('TABLE pg_prepared_statements'));
    expect(rowCount).toBe(1);
  }));

test.each([
  'DEALLOCATE ALL;',
  `DO $$ BEGIN EXECUTE 'DEALLOCATE ALL'; END $$;`,
  `CREATE FUNCTION reset() RETURNS void AS 'DEALLOCATE ALL' LANGUAGE sql; SELECT reset();`,
])('our statements still run, in this task and the next, after the script %s', (sql) =>
  withTestDatabase(async (_db, url) => {
    await pool.lend(url, async (db) => {
      await selectOne(db);
      await runScript(db, sql);
      expect(await selectOne(db)).toEqual([{ n: 1 }]);
    });
    expect(await pool.lend(url, selectOne)).toEqual([{ n: 1 }]);
  }),
);

test.each(['PREPARE mine AS SELECT 1;', `DO $$ BEGIN EXECUTE 'PREPARE mine AS SELECT 1'; END $$;`])(
  'two tasks can each run the script %s',
  (sql) =>
    withTestDatabase(async (_db, url) => {
      await pool.lend(url, (db) => runScript(db, sql));
      await expect(pool.lend(url, (db) => runScript(db, sql))).resolves.toBeUndefined();
    }),
);
