import { select, transaction, withConnection } from '#base/database';
import { changesSince, pruneChanges, readDelta, rowsOf } from './change-log.js';
import { countRows } from './owned-tables.js';
import { digestOf, inserting, manyWords, withStore, wordsIn, writeWords } from './testing/store.js';

async function read(db, table) {
  const [{ snapshot }] = await select(db, 'SELECT pg_current_snapshot() AS snapshot');
  return { digest: await digestOf(db, table), snapshot };
}

const deltaSince = (db, table, seen) =>
  transaction(db, async () => {
    const delta = await readDelta(db, table, await changesSince(db, table, seen));
    const words = (sign) => wordsIn(db, `${rowsOf(delta, sign)} AS r`);
    return { added: await words(1), removed: await words(-1) };
  });

test('a digest follows the bag of rows, whatever their order and history', () =>
  withStore(async (db) => {
    await writeWords(db, 't', ['a', 'a', 'b']);
    const digest = await digestOf(db, 't');
    await db.query(
      `CREATE TABLE unwatched (word text); INSERT INTO unwatched VALUES ('b'), ('a'), ('a')`,
    );
    expect(await digestOf(db, 'unwatched')).toBe(digest);
    expect(await digestOf(db, 'missing')).toBeUndefined();

    await db.query(`INSERT INTO t VALUES ('b')`);
    expect(await digestOf(db, 't')).not.toBe(digest);
    await db.query(
      `TRUNCATE t; INSERT INTO t VALUES ('b'), ('c'), ('c'); UPDATE t SET word = 'a' WHERE word = 'c'`,
    );
    expect(await digestOf(db, 't')).toBe(digest);
    expect(await countRows(db, 't')).toBe(3);
    await db.query('ALTER TABLE t RENAME word TO other');
    expect(await digestOf(db, 't')).not.toBe(digest);
  }));

test('a reader gets the net change since it read, with every copy and awkward value', () =>
  withStore(async (db) => {
    await writeWords(db, 't', ['a', 'a', 'b', 'c']);
    const seen = await read(db, 't');
    const added = ['', 'a "quoted", (odd)\\\n', 'x', 'x', null];
    await inserting(db, [...added, 'passing'])('t');
    expect(await deltaSince(db, 't', seen)).toEqual({
      added: [...added, 'passing'].sort(),
      removed: [],
    });
    await db.query(`DELETE FROM t WHERE word IN ('a', 'passing'); UPDATE t SET word = word`);
    expect(await deltaSince(db, 't', seen)).toEqual({ added: added.sort(), removed: ['a', 'a'] });
  }));

test('a change that commits after a read is reported, though it began before one that was read', () =>
  withStore((db, url) =>
    withConnection(url, async (slow) => {
      await writeWords(db, 't', ['a']);
      await slow.query(`BEGIN; INSERT INTO t VALUES ('slow')`);
      await db.query(`INSERT INTO t VALUES ('quick')`);
      const seen = await read(db, 't');
      await slow.query('COMMIT');
      expect(await deltaSince(db, 't', seen)).toEqual({ added: ['slow'], removed: [] });
    }),
  ));

test('large changes and TRUNCATE are counted, but their rows are not offered', () =>
  withStore(async (db) => {
    await writeWords(db, 't', ['a']);
    let seen = await read(db, 't');
    await inserting(db, manyWords(1001))('t');
    expect(await changesSince(db, 't', seen)).toEqual({ added: 1001, removed: 0 });
    expect(await digestOf(db, 't')).not.toBe(seen.digest);

    seen = await read(db, 't');
    await db.query('UPDATE t SET word = upper(word) WHERE length(word) = 4 AND word < $1', ['w4']);
    expect((await changesSince(db, 't', seen)).logged).toBeDefined();
    await db.query('UPDATE t SET word = lower(word) WHERE word <> lower(word)');
    expect(await changesSince(db, 't', seen)).toEqual({ added: 600, removed: 600 });

    await writeWords(db, 'small', ['a', 'b']);
    seen = await read(db, 'small');
    await db.query('TRUNCATE small');
    expect(await changesSince(db, 'small', seen)).toEqual({ added: 0, removed: 2 });
  }));

test('pruning keeps what a reader has yet to see, and the log then refuses an older read', () =>
  withStore(async (db) => {
    await writeWords(db, 't', ['a']);
    const older = await read(db, 't');
    await db.query(`INSERT INTO t VALUES ('b')`);
    const seen = await read(db, 't');
    await db.query(`INSERT INTO dd_state.tasks VALUES ('reader', '{}', '', '{}', $1)`, [
      seen.snapshot,
    ]);
    await db.query(`INSERT INTO t VALUES ('c')`);
    const digest = await digestOf(db, 't');

    await pruneChanges(db, [{ task: 'reader', table: 't' }]);
    expect(await deltaSince(db, 't', seen)).toEqual({ added: ['c'], removed: [] });
    expect(await changesSince(db, 't', older)).toBeUndefined();

    await pruneChanges(db, []);
    expect(await select(db, 'TABLE dd_state.changed_rows')).toEqual([]);
    expect(await select(db, 'TABLE dd_state.changes')).toHaveLength(1);
    expect([await digestOf(db, 't'), await countRows(db, 't')]).toEqual([digest, 3]);
  }));
