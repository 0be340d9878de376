import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { dependencyPath, loadDictionary, mentionFeatures, relationFeatures } from '../index.js';

const sentence = {
  tokens: ['Ann', 'Lee', 'married', 'Bob', 'in', '1990', '.'],
  lemmas: ['Ann', 'Lee', 'marry', 'Bob', 'in', '1990', '.'],
  posTags: ['NNP', 'NNP', 'VBD', 'NNP', 'IN', 'CD', '.'],
  nerTags: ['PERSON', 'PERSON', 'O', 'PERSON', 'O', 'DATE', 'O'],
  depTypes: ['compound', 'nsubj', 'root', 'dobj', 'case', 'nmod', 'punct'],
  depHeads: [2, 3, 0, 3, 6, 3, 3],
};
const [ann, bob] = [
  { begin: 0, end: 2 },
  { begin: 3, end: 4 },
];

test('a path goes up to the shared ancestor, then down', () => {
  expect(dependencyPath(sentence, 0, 3)).toEqual([
    { from: 0, to: 1, label: 'compound', upward: true },
    { from: 1, to: 2, label: 'nsubj', upward: true },
    { from: 2, to: 3, label: 'dobj', upward: false },
  ]);
});

test('a pair has the words, the path and the keywords between its mentions', () => {
  const folder = mkdtempSync(join(tmpdir(), 'udf-dictionary-'));
  writeFileSync(join(folder, 'verbs.txt'), '\uFEFFmarry \r\nwed\r\n');
  const dictionaries = { verbs: loadDictionary(join(folder, 'verbs.txt')) };
  rmSync(folder, { recursive: true });
  expect(relationFeatures(sentence, ann, bob, { dictionaries })).toEqual(
    expect.arrayContaining([
      'WORD_SEQ_[married]',
      'BETW_D_[nsubj DICT_verbs dobj]',
      'KW_IND_[verbs]',
    ]),
  );
  expect(relationFeatures(sentence, bob, ann)).toContain('INV_BETW_[dobj marry nsubj]');
});

test('a sentence that was not parsed still has its windows', () => {
  const unparsed = { ...sentence, depTypes: [], depHeads: [] };
  expect(mentionFeatures(unparsed, bob)).toContain('W_RIGHT_2_[in _NUMBER]');
});

test('a span that ends on its last token is refused', () => {
  expect(() => mentionFeatures(sentence, { begin: 3, end: 3 })).toThrow('after its last token');
});
