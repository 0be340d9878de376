import { compileProgram } from '#language/ddlog';
import { mentionsIn } from './mentions.js';
import { alignTokens, joinTokens } from './tokens.js';

const TEXT = '😀 “Ann O’Lee” (44) met Ann.';
const TOKENS = ['😀', '``', 'Ann', "O'Lee", "''", '-LRB-', '44', '-RRB-', 'met', 'Ann', '.'];

/** The text, with what a row mentions in brackets. */
function marked(source, row) {
  const types = Object.entries(row).map(([name, value]) => ({
    name,
    type: typeof value === 'number' ? 'int' : 'text',
  }));
  const declared = types.map(
    ({ name, type }) => `${type === 'text' ? '@searchable' : ''} ${name} ${type}`,
  );
  const [relation] = compileProgram({ name: '', text: `m(${declared}).` }).program.relations;
  const values = Object.fromEntries(
    Object.entries(row).map(([name, value]) => [name, String(value)]),
  );
  return mentionsIn(source, { relation, path: [], table: { columns: types } }, values).reduceRight(
    (text, { begin, end }) =>
      `${text.slice(0, begin)}[${text.slice(begin, end)}]${text.slice(end)}`,
    source.text,
  );
}

test.each([
  ['tokens, with the last', { name: "Ann O'Lee", begin_index: 2, end_index: 3 }],
  ['tokens, without the last', { name: "Ann O'Lee", begin_index: 2, end_index: 4 }],
  ['tokens, with no text to tell by', { p_start: 2, p_end: 3 }],
  ['a length', { start_position: 2, length: 2 }],
  ['characters', { name: 'Ann O’Lee', char_start: 3, char_end: 12 }],
  ["JavaScript's characters", { name: 'Ann O’Lee', start: 4, length: 9 }],
  ['no span', { name: 'Ann O’Lee' }],
])('a mention is found from %s', (_, row) => {
  expect(marked(alignTokens(TEXT, TOKENS), row)).toBe('😀 “[Ann O’Lee]” (44) met Ann.');
});

test('a span tells a name from its other occurrences, and one out of range marks nothing', () => {
  const source = alignTokens(TEXT, TOKENS);
  expect(marked(source, { name: 'Ann', begin1: 9, end1: 9 })).toMatch(/“Ann O.* met \[Ann\]\.$/);
  expect(marked(source, { name: 'Ann', begin1: 12, end1: 14 })).toBe(TEXT);
});

test('tokens alone read as text, and do not align with another text', () => {
  expect(joinTokens(TOKENS).text).toBe("😀 “Ann O'Lee” (44) met Ann.");
  expect(alignTokens('Something else entirely.', TOKENS)).toBeUndefined();
});
