import { Readable } from 'node:stream';
import fc from 'fast-check';
import { readSource, splitRows } from '../index.js';

const PIECES = ['a', 'é', 'n', 'N', '.', '\\', '\\n', '\\\\', '\t', '\n', '\r', '\v', '\0'];
const field = fc.array(fc.constantFrom('a', 'b', ...PIECES), { maxLength: 2 });
const line = fc
  .tuple(field, field)
  .map((fields) => `${fields.map((f) => f.join('')).join('\t')}\n`);

async function read(text, type) {
  const columns = ['x', 'y'].map((name) => ({ name, type }));
  const source = { name: 'f.tsv', bytes: Readable.from([Buffer.from(text)]) };
  const reader = readSource(source, columns, { header: false, encoding: 'utf-8' });
  const rows = [];
  try {
    for await (const block of splitRows(reader)) rows.push(...block);
  } catch (error) {
    return error.message;
  }
  return rows.map((row, at) => [reader.lineOfRow(at + 1), ...row]);
}

test('text that is passed on as it is gives the rows, lines and errors that converting it does', () =>
  fc.assert(
    fc.asyncProperty(fc.array(line, { minLength: 1, maxLength: 2 }), async (lines) => {
      expect(await read(lines.join(''), 'text')).toEqual(await read(lines.join(''), 'varchar'));
    }),
    { seed: 1, numRuns: 1000 },
  ));
