import fc from 'fast-check';
import { select } from '#base/database';
import { withTestDatabase } from '../../../../test/support/database.js';
import { parseList } from './parse-list.js';

test('reads back any list as PostgreSQL and JSON write it', async () => {
  const word = fc.string({
    unit: fc.constantFrom(...' ,"\'\\{}[]\n\u00a0axué😀', 'NULL', 'None', 'x41'),
  });
  const lists = fc.sample(fc.array(fc.option(word), { maxLength: 5 }), { seed: 1, numRuns: 1000 });
  const written = await withTestDatabase((db) =>
    select(
      db,
      'SELECT ARRAY(SELECT json_array_elements_text(value))::text AS text FROM json_array_elements($1)',
      [JSON.stringify(lists)],
    ),
  );
  expect(written.map(({ text }) => parseList(text))).toEqual(lists);
  expect(lists.map((list) => parseList(JSON.stringify(list)))).toEqual(lists);
});

test("reads Python's lists and nested arrays, and no other text", () => {
  expect(parseList(String.raw`[u'caf\xe9', "it's", 'a\'b', None, 3]`)).toEqual([
    'café',
    "it's",
    "a'b",
    null,
    '3',
  ]);
  expect(parseList('{{1,2},{3,4}}')).toEqual([
    ['1', '2'],
    ['3', '4'],
  ]);
  expect(['plain', '{"open}', '', '{'].map(parseList)).toEqual(Array(4).fill(undefined));
});
