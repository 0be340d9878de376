import { parseColumns } from './columns.js';
import { RowCodec } from './row-codec.js';

function codecOf(columns, format = 'tsj') {
  const parsed = parseColumns(columns, 'input');
  return new RowCodec(parsed, parsed, { DEEPDIVE_UDF_FORMAT: format });
}

test.each([
  [
    'tsj',
    '9007199254740993\t[[1,null]]\t0.10\t"2016-06-17T20:10:37.9+02:00"\t{"a":[9007199254740993]}\t"NaN"',
  ],
  [
    'tsv',
    '9007199254740993\t{{1,NULL}}\t0.10\t2016-06-17 20:10:37.9+02\t{"a": [9007199254740993]}\tNaN',
  ],
  [
    'json',
    '{"a":9007199254740993,"b":[[1,null]],"c":0.10,"d":"2016-06-17T20:10:37.9+02:00","e":{"a":[9007199254740993]},"f":"NaN"}',
  ],
])('a row has the same values under %s, and writing it loses nothing', (format, line) => {
  const columns = {
    id: 'bigint',
    grid: 'int?[][]',
    price: 'numeric',
    at: 'timestamp',
    more: 'json',
    score: 'float',
  };
  const codec = codecOf(columns, format);
  const row = {
    id: 9007199254740993n,
    grid: [[1, null]],
    price: '0.10',
    at: '2016-06-17T20:10:37.9+02:00',
    more: { a: [9007199254740993n] },
    score: NaN,
  };
  expect(codec.read(line)).toEqual(row);
  expect(codec.read(codec.write(row))).toEqual(row);
});

test('a Date, a small number for a bigint and undefined for null may be written', () => {
  const codec = codecOf({ day: 'date', at: 'timestamp', id: 'bigint', note: 'text?' });
  const date = new Date('2016-06-17T20:10:37.900Z');
  expect(codec.write({ day: date, at: date, id: 7, note: undefined })).toBe(
    '"2016-06-17"\t"2016-06-17T20:10:37.900Z"\t7\tnull',
  );
});

test.each([
  ['tsj', '"a"', 'the input row has 1 field, but the extractor declares 2: id, at'],
  ['tsj', '7\t[1]', "input column id ('text'): 7 is not text"],
  ['tsj', 'null\t[1]', 'null is not text; a ? after the type allows null'],
  ['tsj', '"a"\t1', "input column at ('int[]'): 1 is not an array"],
  ['tsj', '"a"\t[9007199254740993]', "declare it 'bigint'"],
  ['tsv', 'a\t{1,x}', "input column at ('int[]'): 'x' is not an integer"],
  ['tsv', 'a\t{1}}', 'is not an array'],
  ['json', '"a"', 'not a JSON object'],
])('under %s, the line %j is refused', (format, line, message) => {
  expect(() => codecOf({ id: 'text', at: 'int[]' }, format).read(line)).toThrow(message);
});

test.each([
  [{ id: 'a', At: 1 }, "output column at ('int?'): it is missing from { id: 'a', At: 1 }"],
  [{ id: 'a', at: 1.5 }, "output column at ('int?'): 1.5 is not an integer"],
  [{ id: undefined, at: 1 }, "output column id ('text'): undefined is not text"],
  [['a', 1], "an output row is an object { id, at }, not [ 'a', 1 ]"],
])('the output row %j is refused', (row, message) => {
  expect(() => codecOf({ id: 'text', at: 'int?' }).write(row)).toThrow(message);
});

test('an unknown type is refused, with the known ones', () => {
  expect(() => codecOf({ id: 'string' })).toThrow(
    /id has the unknown type 'string': use text, int/,
  );
});
