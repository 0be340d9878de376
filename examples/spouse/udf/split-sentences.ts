import { annotate, extractor } from 'deepdive-ts/udf';

export default extractor(
  {
    input: { docId: 'text', content: 'text?' },
    output: {
      docId: 'text',
      index: 'int',
      content: 'text',
      tokens: 'text[]',
      posTags: 'text[]',
      nerTags: 'text[]',
    },
  },
  async function* ({ docId, content }) {
    for (const sentence of await annotate(content ?? '', { dependencies: false })) {
      const { index, text, tokens, posTags, nerTags } = sentence;
      yield { docId, index, content: text.replace(/\s+/g, ' '), tokens, posTags, nerTags };
    }
  },
);
