import { annotate, extractor } from 'deepdive-ts/udf';
import { findPeople } from './find-people.ts';

export default extractor(
  {
    input: { docId: 'text', content: 'text?' },
    output: {
      docId: 'text',
      index: 'int',
      content: 'text',
      tokens: 'text[]',
      posTags: 'text[]',
      people: 'text?[]',
      offsets: 'int[]',
      endOffsets: 'int[]',
    },
  },
  async function* ({ docId, content }) {
    const sentences = await annotate(content ?? '', { dependencies: false });
    const people = findPeople(sentences);
    for (const { index, text, tokens, posTags, offsets, endOffsets } of sentences) {
      const content = text.replace(/\s+/g, ' ');
      yield { docId, index, content, tokens, posTags, people: people[index], offsets, endOffsets };
    }
  },
);
