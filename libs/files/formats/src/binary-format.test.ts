import { existsSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { deserialize, serialize } from 'node:v8';
import { gzipSync } from 'node:zlib';
import { jest } from '@jest/globals';
import { splitRows } from './copy-text.js';

// Like an Excel file, it starts as a zip archive does.
const MAGIC = Buffer.from('PK\x03\x04');
const pack = (rows) => Buffer.concat([MAGIC, serialize(rows)]);
let opened;

const packed = {
  kind: 'binary',
  endings: ['pack'],
  async *read(path) {
    opened = path;
    yield* deserialize(readFileSync(path).subarray(MAGIC.length));
  },
  async *encode(rows, columns) {
    const all = [];
    for await (const batch of splitRows(rows)) all.push(...batch);
    yield pack(all.map((row) => Object.fromEntries(columns.map(({ name }, i) => [name, row[i]]))));
  },
};

// It takes TSJ's place in the registry, so everything below goes through the real lookups.
jest.unstable_mockModule('./formats/tsj.js', () => ({ tsj: packed }));
const { describeSource, encodeRows, readDocuments, readSource, SOURCE_ENDINGS, writeSink } =
  await import('./index.js');

const COLUMNS = [
  { name: 'id', type: 'bigint' },
  { name: 'full_name', type: 'text' },
];
const scratch = mkdtempSync(join(process.env.DEEPDIVE_HOME, 'binary-'));

function file(name, bytes) {
  writeFileSync(join(scratch, name), bytes);
  return { name, path: join(scratch, name) };
}

test("a binary format's ending is known, with and without compression", () => {
  expect(describeSource('R.PACK.gz')).toMatchObject({ format: 'tsj', compression: 'gzip' });
  expect(SOURCE_ENDINGS).toEqual(expect.arrayContaining(['.pack', '.pack.bz2', '.pack.sh']));
});

test('typed values arrive exactly, whatever decimal mark the text has', async () => {
  const values = [
    ['bigint', 2n ** 63n - 1n, '9223372036854775807'],
    ['float', 1.234, '1.234'],
    ['float', '1,5', '1.5'],
    ['float', -Infinity, '-Infinity'],
    ['boolean', false, 'false'],
    ['timestamptz', new Date(0), '1970-01-01T00:00:00.000Z'],
    ['bytea', Uint8Array.of(0, 255), '\\\\x00ff'],
    ['text', 'a\t"b"\n', 'a\\t"b"\\n'],
    ['text', undefined, '\\N'],
    ['bigint[]', [1n, null], '{1,NULL}'],
    ['jsonb', { a: [2n ** 60n] }, '{"a":[1152921504606846976]}'],
  ];
  const columns = values.map(([type], i) => ({ name: `c${i}`, type }));
  const row = Object.fromEntries(values.map(([, value], i) => [`c${i}`, value]));
  const read = await text(readSource(file('typed.pack', pack([row])), columns, { decimal: ',' }));
  expect(read.slice(0, -1).split('\t')).toEqual(values.map(([, , copied]) => copied));
});

test('columns are matched by name, and one that is left out gets a note', async () => {
  const notes = [];
  const source = file('named.pack', pack([{ 'Full Name': 'Ada', age: 36, ID: 1 }]));
  const rows = readSource(source, COLUMNS, { onNote: (note) => notes.push(note) });
  expect(await text(rows)).toBe('1\tAda\n');
  expect(notes).toEqual(['named.pack: the key age names no column, and is left out']);
  expect(opened).toBe(source.path);
});

test('a bad row is named by its number in the file, and can be skipped', async () => {
  const rows = [undefined, { id: 1, full_name: 'Ada' }, { id: 'two', full_name: 'Bo' }];
  const source = file('bad.pack', pack(rows));
  await expect(text(readSource(source, COLUMNS))).rejects.toMatchObject({
    file: 'bad.pack',
    line: 3,
    column: 'id',
  });
  const skipped = [];
  const onBadRow = (error) => skipped.push(error.text);
  expect(await text(readSource(source, COLUMNS, { onBadRow }))).toBe('1\tAda\n');
  expect(skipped).toEqual(['{"id":"two","full_name":"Bo"}']);
});

test.each(['r.pack.gz', 'r.pack.bz2'])(
  '%s is written, and read back through a copy that is then removed',
  async (name) => {
    const rows = Array.from({ length: 5000 }, (_, id) => `${id}\tname\\t${id}\n`).join('');
    const path = join(scratch, name);
    await writeSink(path, encodeRows(Readable.from([Buffer.from(rows)]), 'tsj', COLUMNS));
    expect(await text(readSource({ name, path }, COLUMNS))).toBe(rows);
    expect(existsSync(opened)).toBe(false);
  },
);

test("a stream's copy is removed after a bad row too", async () => {
  const bytes = Readable.from([gzipSync(pack([{ id: 'one' }]))]);
  await expect(text(readSource({ name: 'r.pack', bytes }, COLUMNS))).rejects.toThrow('r.pack:1');
  expect(existsSync(opened)).toBe(false);
});

test('a damaged file is named, even if bad rows are skipped', async () => {
  const rows = readSource(file('cut.pack', MAGIC), COLUMNS, { onBadRow: () => {} });
  await expect(text(rows)).rejects.toThrow('cannot read cut.pack as a .pack file');
});

test('the documents in a binary file are found', async () => {
  const { path } = file('docs.pack', pack([{ body: 'Some text.', id: 7 }]));
  expect(await text(readDocuments(path))).toBe('7\tSome text.\n');
});
