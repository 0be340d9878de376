import { mkdirSync, mkdtempSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { readBytes, readDocuments, readRecords, readSource, writeSink } from './index.js';

const COLUMNS = [
  { name: 'full_name', type: 'text' },
  { name: 'price', type: 'numeric' },
  { name: 'day', type: 'date' },
];
const CLEAN = 'Zoë €,1.5,2024-01-31\nBo,2,2024-02-01\n';
const ROWS = 'Zoë €\t1.5\t2024-01-31\nBo\t2\t2024-02-01\n';

const scratch = mkdtempSync(join(process.env.DEEPDIVE_HOME, 'files-'));
const source = (bytes, name = 'r.csv') => ({ name, bytes: Readable.from([Buffer.from(bytes)]) });
const read = (bytes, options = {}) => text(readSource(source(bytes), COLUMNS, options));

test.each([
  ['a byte-order mark', `\uFEFF${CLEAN}`],
  ['UTF-16', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le')],
  ['unmarked UTF-16', Buffer.from(CLEAN, 'utf16le')],
  ['CRLF and blank lines', `\r\n${CLEAN.replaceAll('\n', '\r\n\r\n')}`],
  ['CR', CLEAN.replaceAll('\n', '\r')],
  ['no last line end', CLEAN.trim()],
  ['gzip', gzipSync(CLEAN)],
  ['a title and a header', `Prices,,\n\nFull Name,PRICE,day\n${CLEAN},,\n`],
  ['another order', 'day,extra,full_name,price\n2024-01-31,x,Zoë €,1.5\n2024-02-01,y,Bo,2\n'],
  ['semicolons, decimal commas and day-first dates', 'Zoë €;1,5;31.01.2024\nBo;2;01.02.2024\n'],
  ["Excel's sep line", `sep=|\n${CLEAN.replaceAll(',', '|')}`],
])('a CSV file with %s gives the rows of a clean one', async (_, bytes) => {
  expect(await read(bytes)).toBe(ROWS);
});

test('an ambiguous file names the flag that settles it', async () => {
  const legacy = Buffer.from(CLEAN.replace('€', '\x80'), 'latin1');
  await expect(read(legacy)).rejects.toMatchObject({
    line: 1,
    hint: expect.stringContaining('--encoding'),
  });
  expect(await read(legacy, { encoding: 'windows-1252' })).toBe(ROWS);
  await expect(read('a,1,01/02/2024')).rejects.toMatchObject({
    hint: expect.stringContaining('--date-order'),
  });
  expect(await read('a,1,01/02/2024', { dateOrder: 'mdy' })).toBe('a\t1\t2024-01-02\n');
  await expect(read(`who,price,day\n${CLEAN}`)).rejects.toThrow('does not name full_name');
  expect(await read(`who,price,day\n${CLEAN}`, { header: true })).toBe(ROWS);
});

test('an error carries the setting that settles it', async () => {
  await expect(read('a,1,01/02/2024')).rejects.toMatchObject({
    advice: { parts: [{ key: 'dateOrder', values: ['dmy', 'mdy', 'ymd'] }, expect.any(String)] },
    hint: 'pass --date-order dmy, mdy or ymd to say which',
  });
});

test.each([
  ['legacy.csv', 'id,text\n1,caf\xe9\n', 'save the file as UTF-8'],
  ['ragged.csv', 'id,text\n1,a\n2\n', 'mend the row'],
  ['rows.dat', 'id,text\n', expect.stringMatching(/^end its name in \.tsj[^-]*$/)],
])('the hint for %s names no flag to a caller that has none', async (name, bytes, hint) => {
  const path = join(scratch, name);
  writeFileSync(path, bytes, 'latin1');
  await expect(readRecords(path)).rejects.toMatchObject({ hint });
  await expect(text(readDocuments(path))).rejects.toMatchObject({ hint });
});

test('a bad row is named by line, column and value, and can be skipped', async () => {
  const bytes = `"two\nlines",1,2024-01-01\nCy,lots,2024-01-01\n${CLEAN}`;
  await expect(read(bytes)).rejects.toMatchObject({
    file: 'r.csv',
    line: 3,
    column: 'price',
    value: 'lots',
  });
  const skipped = [];
  const rows = readSource(source(bytes), COLUMNS, {
    onBadRow: (error) => skipped.push(error.text),
  });
  expect(await text(rows)).toBe(`two\\nlines\t1\t2024-01-01\n${ROWS}`);
  expect(skipped).toEqual(['Cy,lots,2024-01-01']);
  expect([1, 2, 3].map((row) => rows.lineOfRow(row))).toEqual([1, 4, 5]);
});

test.each(['gz', 'bz2'])(
  'a .%s file is read whole, and refused if it is cut short',
  async (suffix) => {
    const path = join(scratch, `numbers.tsv.${suffix}`);
    const chunks = [0, 1, 2].map((k) =>
      Buffer.from(Array.from({ length: 150_000 }, (_, n) => `${n + k}\n`).join('')),
    );
    await writeSink(path, Readable.from(chunks));
    expect((await buffer(readBytes(path))).equals(Buffer.concat(chunks))).toBe(true);
    writeFileSync(path, readFileSync(path).subarray(0, -20));
    await expect(buffer(readBytes(path))).rejects.toThrow('cut short');
  },
);

test('a failed write leaves the old file', async () => {
  const path = join(scratch, 'kept.tsv');
  writeFileSync(path, 'old');
  await expect(writeSink(path, readSource(source('bad'), COLUMNS))).rejects.toThrow('1 field');
  expect(readFileSync(path, 'utf8')).toBe('old');
});

test.each([
  ['a.tsj', '"d"\t"Some text."\n', 'd'],
  ['a.csv', 'Title,Body,ID\nt,Some text.,d\n', 'd'],
  ['b.csv', 'Some text.\n', 'line 1'],
  ['a.jsonl', '{"title":"t","text":"Some text.","id":7}\n', '7'],
  ['a.json', '[\n {"words":\n "Some text."}\n]', 'line 2'],
  ['a.txt', '\uFEFFSome text.', 'a.txt'],
])('the documents in %s are found', async (name, bytes, id) => {
  writeFileSync(join(scratch, name), bytes);
  expect(await text(readDocuments(join(scratch, name)))).toBe(`${id}\tSome text.\n`);
});

test('objects with no keys are refused as documents', async () => {
  writeFileSync(join(scratch, 'bare.jsonl'), '{}\n');
  await expect(text(readDocuments(join(scratch, 'bare.jsonl')))).rejects.toThrow('hold no text');
});

test('a key that only resembles a column does not overwrite the one that names it', async () => {
  const ids = (bytes) => text(readSource(source(bytes, 'r.jsonl'), [{ name: 'id', type: 'text' }]));
  expect(await ids('{"id":1,"_id":"a"}\n{"_id":"b","id":2}\n')).toBe('1\n2\n');
  expect(await ids('{"id":1}\n{"ID":2}\n')).toBe('1\n2\n');
});

test('a folder gives a row for each text file in or under it', async () => {
  const folder = join(scratch, 'folder');
  mkdirSync(join(folder, 'sub'), { recursive: true });
  for (const name of ['one.txt', 'sub/two.TXT', '.hidden.txt', 'picture.png']) {
    writeFileSync(join(folder, name), 'a\r\nb');
  }
  symlinkSync('gone', join(folder, 'latest'));
  expect(await text(readDocuments(folder))).toBe('one.txt\ta\\nb\nsub/two.TXT\ta\\nb\n');
});

test('a title with no header, a total, and quotes in TSV are loaded with a note', async () => {
  const notes = [];
  const onNote = (note) => notes.push(note);
  await read(`Prices,,\n${CLEAN}Total,3.5,\n`, { onNote });
  await text(
    readSource(source('"a"\t"b"\n', 'r.tsv'), [COLUMNS[0], { name: 'other', type: 'text' }], {
      onNote,
    }),
  );
  expect(notes.join('\n')).toMatch(/like a title.*\n.*line 4 looks like a total.*\n.*keeps quotes/);
});
