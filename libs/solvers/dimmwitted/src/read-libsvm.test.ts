import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { readLibsvm } from './index.js';
import { toTable } from './testing/tables.js';

const folder = mkdtempSync(join(tmpdir(), 'libsvm-'));
afterAll(() => rmSync(folder, { recursive: true }));

function read(content, options) {
  writeFileSync(join(folder, 'data.txt'), content);
  return readLibsvm(join(folder, 'data.txt'), options);
}

const TEXT = '+1 1:0.5 3:-2e1\n0\n-1 2:.25\n';
const TABLE = [
  [0.5, 0, -20, 1],
  [0, 0, 0, 0],
  [0, 0.25, 0, -1],
];

test.each([
  ['plain text', TEXT],
  ['no last line end', TEXT.trimEnd()],
  ['CRLF', TEXT.replaceAll('\n', '\r\n')],
  ['CR', TEXT.replaceAll('\n', '\r')],
  ['tabs and spare spaces', TEXT.replaceAll(' ', '\t ').replaceAll('\n', ' \n ')],
  ['comments and blank lines', `# made up\n\n${TEXT.replace('\n', ' # 9:9\n')}\n`],
  ['query ids and unsorted indices', TEXT.replace('1:0.5 3:-2e1', 'qid:4 3:-2e1 1:0.5')],
  ['a byte-order mark', `\ufeff${TEXT}`],
  ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['unmarked big-endian UTF-16', Buffer.from(TEXT, 'utf16le').swap16()],
  ['gzip', gzipSync(TEXT)],
])('a file with %s is read, its label last', async (_, content) => {
  expect(toTable(await read(content))).toEqual(TABLE);
});

test("a label of 0 is still its row's last entry", async () => {
  const { indices, values } = await read('0 2:7\n');
  expect([[...indices], [...values]]).toEqual([
    [1, 2],
    [7, 0],
  ]);
});

test('indices may start at 0 on request', async () => {
  expect(toTable(await read('1 0:5 2:6', { zeroBased: true }))).toEqual([[5, 0, 6, 1]]);
});

test('lines are counted right where reads end inside them', async () => {
  // Reads are a power of two long, so with lines of 7 bytes one ends at each place in a line.
  await expect(read(`${'1 1:2\r\n'.repeat(300_000)}x`)).rejects.toThrow('data.txt:300001: ');
});

test.each([
  ['yes 1:2', 'the label "yes" is not a finite number', 'a label and then index:value'],
  ['1:2 2:3', 'the label "1:2" is not a finite number', 'a label and then index:value'],
  ['1,2 1:2', 'the label "1,2" is not a finite number', 'give a row one label'],
  ['1 1:0,5', 'the value "0,5" is not a finite number', 'decimals with a point'],
  ['1 1:', 'the value "" is not a finite number', 'index:value'],
  ['1 1:0x10', 'the value "0x10" is not a finite number', 'index:value'],
  ['1 1:1e999', 'the value "1e999" is not a finite number', 'index:value'],
  ['1 0.5', '"0.5" is not index:value', 'index:value'],
  ['1 -1:5', '"-1:5" is not index:value', 'index:value'],
  ['1 qid:3,1:5', '"qid:3,1:5" is not index:value', 'index:value'],
  ['1 0:5', 'there is an index 0', 'zeroBased'],
  ['1 2:5 1:1 2:6', 'the index 2 comes twice', 'keep one'],
  ['1 4294967297:1', 'the index in "4294967297:1" is over 2147483647', 'renumber'],
])('the line %j is refused: %s', async (line, reason, hint) => {
  await expect(read(`1 1:1\n\n${line}\n`)).rejects.toMatchObject({
    message: expect.stringContaining(`data.txt:3: ${reason}`),
    hint: expect.stringContaining(hint),
  });
});

test('an empty or missing file is named', async () => {
  await expect(read('# nothing\n')).rejects.toThrow('data.txt has no rows');
  await expect(read('')).rejects.toThrow('data.txt has no rows');
  await expect(readLibsvm(join(folder, 'absent'))).rejects.toThrow('absent: there is no such file');
});
