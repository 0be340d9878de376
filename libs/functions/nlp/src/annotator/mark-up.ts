import type { Sentence } from '../sentence.js';
import { parseDependencies } from './parse-dependencies.js';
import { splitSentences } from './split-sentences.js';
import { tagNames } from './tag-names.js';
import { tagQuantities } from './tag-quantities.js';
import { tagWords } from './tag-words.js';
import { tokenize } from './tokenize.js';

/** The embedded annotator. Each step takes time in proportion to the text's length. */
export function markUp(text: string, dependencies: boolean): Sentence[] {
  const sentences = splitSentences(text, tokenize(text)).map(tagWords);
  sentences.forEach(tagQuantities);
  tagNames(sentences);
  return sentences.map((words, index) => {
    const { types, heads } = dependencies ? parseDependencies(words) : { types: [], heads: [] };
    return {
      index,
      text: text.slice(words[0].begin, words[words.length - 1].end),
      tokens: words.map((word) => text.slice(word.begin, word.end)),
      lemmas: words.map((word) => word.lemma),
      posTags: words.map((word) => word.pos),
      nerTags: words.map((word) => word.ner),
      offsets: words.map((word) => word.begin),
      endOffsets: words.map((word) => word.end),
      depTypes: types,
      depHeads: heads,
    };
  });
}
