import { extractor } from 'deepdive-ts/udf';

// A ? after a type lets the column be null.
export default extractor(
  { input: { id: 'int', content: 'text?' }, output: { reviewId: 'int', word: 'text' } },
  function* ({ id, content }) {
    for (const word of new Set(content?.toLowerCase().match(/\p{L}{4,}/gu))) {
      yield { reviewId: id, word };
    }
  },
);
