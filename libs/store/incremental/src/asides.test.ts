import { select } from '#base/database';
import { dropAside, listAsides, restoreAside, setAside } from './asides.js';
import { quoted, tableStatus } from './owned-tables.js';
import { pin, readPins } from './pins.js';
import { digestOf, withStore, wordsIn, writeWords } from './testing/store.js';

const OUTPUT = { outputOf: 'task' };

const taskRecords = (db) => select(db, 'TABLE dd_state.tasks');

test("setting aside empties the app but for users' own tables, and restoring brings it all back", () =>
  withStore(async (db) => {
    await db.query('CREATE TABLE own (word text)');
    expect(await setAside(db)).toBeUndefined();
    await writeWords(db, 't', ['a']);
    await writeWords(db, OUTPUT, ['private']);
    await db.query(`INSERT INTO t VALUES ('mine')`);
    await db.query(
      `INSERT INTO dd_state.tasks VALUES ('task', '{"a": "b"}', 'c', '{}', pg_current_snapshot())`,
    );
    await pin(db, 'task');
    const [digest, records] = [await digestOf(db, 't'), await taskRecords(db)];

    const aside = await setAside(db);
    expect(aside.tables).toEqual(['t']);
    expect(await wordsIn(db, `${aside.schema}.t`)).toEqual(['a', 'mine']);
    expect([await tableStatus(db, 't'), await tableStatus(db, OUTPUT)]).toEqual([
      undefined,
      undefined,
    ]);
    expect(await tableStatus(db, 'own')).toMatchObject({ ours: false });
    expect([await taskRecords(db), await readPins(db)]).toEqual([[], new Set()]);

    expect(await restoreAside(db)).toEqual({ restored: aside });
    expect(await listAsides(db)).toEqual([]);
    expect([await digestOf(db, 't'), await taskRecords(db)]).toEqual([digest, records]);
    expect(await readPins(db)).toEqual(new Set(['task']));
    expect(await wordsIn(db, quoted(OUTPUT))).toEqual(['private']);
    await writeWords(db, 't', ['b']);
    expect(await wordsIn(db, 't')).toEqual(['b', 'mine']);
  }));

test('restoring sets the present tables aside, and dropping an aside leaves no record of it', () =>
  withStore(async (db) => {
    await writeWords(db, 't', ['first']);
    const first = await setAside(db);
    await writeWords(db, 't', ['second']);
    const second = await setAside(db);
    await writeWords(db, 't', ['third']);

    const { displaced } = await restoreAside(db, first.id);
    expect(await wordsIn(db, 't')).toEqual(['first']);
    expect((await listAsides(db)).map(({ id }) => id)).toEqual([second.id, displaced]);
    await restoreAside(db);
    expect(await wordsIn(db, 't')).toEqual(['third']);

    for (const { id } of await listAsides(db)) await dropAside(db, id);
    expect(await select(db, 'SELECT id::text FROM dd_state.tables')).toEqual([{ id: 't' }]);
    await expect(restoreAside(db, second.id)).rejects.toThrow('nothing was set aside as number');
  }));
