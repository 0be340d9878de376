import { Readable } from 'node:stream';
import { copyIn, transaction } from '#base/database';
import { reloadRows } from './reload-rows.js';
import { manyWords, withStore, wordsIn, wordTable } from './testing/store.js';

/** Over a megabyte, so that a load stores its prefix digest. */
const FILE = manyWords(1100).map((word) => word.padEnd(1000, '.'));

/** `sent` has, for each reading of the file, how many rows it skipped and how many it copied. */
async function reload(db, words, chunkBytes = 50_000) {
  const bytes = Buffer.from(words.map((word) => `${word}\n`).join(''));
  function* chunks() {
    for (let at = 0; at < bytes.length; at += chunkBytes) yield bytes.subarray(at, at + chunkBytes);
  }
  const sent = [];
  const written = await transaction(db, () =>
    reloadRows(db, wordTable('t'), 'task', async (table, { rows, rest }) =>
      sent.push([rows, await copyIn(db, table, rest(Readable.from(chunks())))]),
    ),
  );
  return { ...written, sent };
}

test('of a file that has only grown, just the rest is sent, however it is cut into chunks', () =>
  withStore(async (db) => {
    await reload(db, FILE);
    expect(await reload(db, [...FILE, 'a', 'b'], 7777)).toEqual({
      how: 'patched',
      rows: 1102,
      others: 0,
      added: 2,
      removed: 0,
      sent: [[1100, 2]],
    });
    const grown = [...FILE, 'a', 'b', 'a'];
    expect(await reload(db, grown, 1001)).toMatchObject({ added: 1, sent: [[1102, 1]] });
    expect(await wordsIn(db, 't')).toEqual(grown.sort());
  }));

test('a file that changed near its start or its end, or shrank, is read again and compared', () =>
  withStore(async (db) => {
    let words = FILE;
    await reload(db, words);
    const edits = [
      (words) => words.with(0, words[0].toUpperCase()),
      (words) => [...words.with(-1, words.at(-1).toUpperCase()), 'more'],
      (words) => words.slice(0, -2),
    ];
    for (const edit of edits) {
      words = edit(words);
      expect(await reload(db, words)).toMatchObject({
        how: 'recomputed',
        sent: [
          [expect.any(Number), 0],
          [0, words.length],
        ],
      });
      expect(await wordsIn(db, 't')).toEqual(words.toSorted());
    }
  }));

test("a grown file is compared if a user edited its table: the file's rows return, and the user's stay", () =>
  withStore(async (db) => {
    await reload(db, FILE);
    await db.query('DELETE FROM t WHERE word = $1', [FILE[5]]);
    expect(await reload(db, [...FILE, 'a'])).toMatchObject({ added: 2, sent: [[0, 1101]] });
    await db.query(`INSERT INTO t VALUES ('mine')`);
    expect(await reload(db, [...FILE, 'a', 'b'])).toMatchObject({
      added: 1,
      others: 1,
      sent: [[0, 1102]],
    });
    expect(await wordsIn(db, 't')).toEqual([...FILE, 'a', 'b', 'mine'].sort());
  }));
