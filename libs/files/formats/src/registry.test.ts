import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { readSource, SOURCE_ENDINGS } from './index.js';

test('no two formats share an ending', () => {
  expect(SOURCE_ENDINGS).toEqual([...new Set(SOURCE_ENDINGS)]);
});

test("a new format does not change which of an app's input files is read", () => {
  const plain = SOURCE_ENDINGS.filter((ending) => !/\.(gz|bz2|sh)$/.test(ending));
  expect(plain.slice(0, 7).join(' ')).toBe('.tsj .tsv .csv .sql .jsonl .ndjson .json');
});

test.each([
  ['ending', 'r.dat', undefined],
  ['format', 'r.tsv', 'no-such-format'],
])('a file with an unknown %s is not read as TSV', async (_, name, format) => {
  const source = { name, bytes: Readable.from([Buffer.from('a\n')]) };
  const rows = readSource(source, [{ name: 'a', type: 'text' }], { format });
  await expect(text(rows)).rejects.toThrow(`cannot tell the format of ${name}`);
});
