// What each thread of the embedded server runs.
import { annotate } from '../annotate.js';
import { pennSpelling } from '../penn-spelling.js';
import type { Sentence } from '../sentence.js';
import type { ApiSentence } from './api.js';

export interface AnnotatorJob {
  readonly text: string;
  readonly dependencies: boolean;
}

/** The text's markup as JSON in the form of CoreNLP 3.6, which DeepDive apps were written for. */
export default async function markUp({ text, dependencies }: AnnotatorJob): Promise<string> {
  const sentences = await annotate(text, { dependencies });
  return JSON.stringify({ sentences: sentences.map((sentence) => toApi(sentence, text)) });
}

function toApi(sentence: Sentence, text: string): ApiSentence {
  const { index, offsets, endOffsets, depTypes, depHeads } = sentence;
  const tokens = sentence.tokens.map((originalText, i) => ({
    index: i + 1,
    word: pennSpelling(text, offsets[i], endOffsets[i]),
    originalText,
    lemma: sentence.lemmas[i],
    characterOffsetBegin: offsets[i],
    characterOffsetEnd: endOffsets[i],
    pos: sentence.posTags[i],
    ner: sentence.nerTags[i],
  }));
  if (depHeads.length === 0) return { index, tokens };
  const collapsed = depHeads.map((governor, i) => ({
    dep: depTypes[i],
    governor,
    governorGloss: governor === 0 ? 'ROOT' : tokens[governor - 1].word,
    dependent: i + 1,
    dependentGloss: tokens[i].word,
  }));
  // The basic graph has the same edges, but does not name the preposition or conjunction.
  const basic = collapsed.map((edge) => ({
    ...edge,
    dep: edge.dep.replace(/^(nmod|conj):(?!poss$|tmod$).*/, '$1'),
  }));
  return { index, 'basic-dependencies': basic, 'collapsed-dependencies': collapsed, tokens };
}
