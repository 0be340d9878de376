import { Readable } from 'node:stream';
import fc from 'fast-check';
import { columnDefinitions, copyIn, copyOut, select } from '#base/database';
import { withTestDatabase } from '../../../../test/support/database.js';
import { encodeRows, readSource } from './index.js';

const character = fc.oneof(
  fc.constantFrom(...'\t\n\r"\'\\,;{}[] N\u2028'),
  fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }).filter((c) => c !== '\0'),
);
const anyText = fc.oneof(
  fc.string({ unit: character }),
  fc.constantFrom('NULL', '\\N', '\\.', 'null'),
);
const int64 = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }).map(String);
const time = fc.date({
  min: new Date('1000-01-01'),
  max: new Date('9999-01-01'),
  noInvalidDate: true,
});

const VALUES = {
  text: anyText,
  bigint: int64,
  'double precision': fc.double(),
  boolean: fc.boolean(),
  timestamptz: time.map((date) => date.toISOString()),
  'text[]': fc.array(fc.option(anyText), { maxLength: 3 }),
  'bigint[]': fc.array(fc.tuple(int64, fc.option(int64)), { maxLength: 2 }),
  jsonb: fc
    .record({ key: fc.array(anyText, { maxLength: 2 }) })
    .map((value) => JSON.stringify(value)),
};
const columns = Object.keys(VALUES).map((type, index) => ({ name: `c${index}`, type }));

test.each(['tsj', 'tsv', 'csv', 'json'])(
  'any row survives being written and read as %s',
  (format) =>
    withTestDatabase(async (db) => {
      await db.query(`CREATE TABLE a (${columnDefinitions(columns)}); CREATE TABLE b (LIKE a)`);
      const row = fc.tuple(...Object.values(VALUES).map((value) => fc.option(value)));
      for (const values of fc.sample(row, { seed: 1, numRuns: 300 })) {
        await db.query(`INSERT INTO a VALUES (${columns.map((_, i) => `$${i + 1}`)})`, values);
      }
      const chunks = [];
      for await (const chunk of encodeRows(copyOut(db, 'TABLE a'), format, columns))
        chunks.push(chunk);
      const rows = readSource({ name: 'file', bytes: Readable.from(chunks) }, columns, { format });
      expect(await copyIn(db, 'b', rows)).toBe(300);
      expect(await select(db, 'SELECT a::text FROM a EXCEPT ALL SELECT b::text FROM b')).toEqual(
        [],
      );
    }),
);
