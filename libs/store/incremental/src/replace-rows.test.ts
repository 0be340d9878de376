import { select, transaction } from '#base/database';
import { stageDelta } from './change-log.js';
import { patchRows, replaceRows, replaceRowsWhere } from './replace-rows.js';
import { attempt } from './rule-delta.js';
import { inserting, withStore, wordsIn, wordTable, writeWords } from './testing/store.js';

test('only the rows that differ are written, and views on the table stay', () =>
  withStore(async (db) => {
    expect(await writeWords(db, 't', ['same', 'a', 'a', 'b', null])).toEqual({
      how: 'created',
      rows: 5,
      others: 0,
      added: 5,
      removed: 0,
    });
    await db.query('CREATE VIEW v AS TABLE t');
    const place = () => select(db, `SELECT ctid, xmin FROM t WHERE word = 'same'`);
    const before = await place();
    expect(await writeWords(db, 't', ['', 'b', 'b', 'b', 'a', 'same'])).toEqual({
      how: 'recomputed',
      rows: 6,
      others: 0,
      added: 3,
      removed: 2,
    });
    expect(await wordsIn(db, 'v')).toEqual(['', 'a', 'b', 'b', 'b', 'same']);
    expect(await place()).toEqual(before);
  }));

test("rows that have moved are all rewritten, unless that would lose a user's", () =>
  withStore(async (db) => {
    await writeWords(db, 't', ['a', 'b']);
    expect(await writeWords(db, 't', ['a', 'c', 'd'], { moved: true })).toMatchObject({
      added: 3,
      removed: 2,
    });
    await db.query(`INSERT INTO t VALUES ('mine')`);
    expect(await writeWords(db, 't', ['a'], { moved: true })).toMatchObject({
      rows: 2,
      others: 1,
      added: 0,
      removed: 2,
    });
    expect(await wordsIn(db, 't')).toEqual(['a', 'mine']);
  }));

test('a part of a table is replaced or patched, and a patch that misses a row gives up', () =>
  withStore(async (db) => {
    const table = wordTable('t');
    await writeWords(db, 't', ['a', 'a', 'x', 'y']);
    const written = await transaction(db, () =>
      replaceRowsWhere(db, table, 'task', `word > 'w'`, inserting(db, ['y', 'z'])),
    );
    expect(written).toEqual({ how: 'patched', rows: 4, others: 0, added: 1, removed: 1 });

    const patch = (values) =>
      transaction(db, async () => {
        const rows = `SELECT * FROM (VALUES ${values}) AS r (word, dd_sign)`;
        const delta = await stageDelta(db, table.columns, rows);
        return attempt(db, () => patchRows(db, 't', 'task', delta));
      });
    expect(await patch(`('a', -1), ('b', 1)`)).toMatchObject({ rows: 4, added: 1, removed: 1 });
    expect(await patch(`('a', -1), ('a', -1), ('c', 1)`)).toBeUndefined();
    expect(await wordsIn(db, 't')).toEqual(['a', 'b', 'y', 'z']);
  }));

test("a user's own table is taken only while it is empty", () =>
  withStore(async (db) => {
    await db.query(`CREATE TABLE t (word text); INSERT INTO t VALUES ('mine')`);
    await expect(writeWords(db, 't', ['a'])).rejects.toThrow('did not create the table t');
    expect(await wordsIn(db, 't')).toEqual(['mine']);
    await db.query('DELETE FROM t');
    expect(await writeWords(db, 't', ['a'])).toMatchObject({ rows: 1, others: 0 });
  }));

test("new columns make a new table, unless that would lose a user's rows or views", () =>
  withStore(async (db) => {
    const columns = [{ name: 'word', type: 'varchar' }];
    const retype = () =>
      transaction(db, () => replaceRows(db, { name: 't', columns }, 'task', inserting(db, ['b'])));
    await writeWords(db, 't', ['a']);
    await db.query(`INSERT INTO t VALUES ('mine')`);
    await expect(retype()).rejects.toThrow('t holds rows loaded by hand');
    await db.query(`DELETE FROM t WHERE word = 'mine'; CREATE VIEW v AS TABLE t`);
    await expect(retype()).rejects.toThrow('the columns of t changed');
    await db.query('DROP VIEW v');
    expect(await retype()).toMatchObject({ how: 'created', rows: 1 });
    expect(await wordsIn(db, 't')).toEqual(['b']);
  }));
