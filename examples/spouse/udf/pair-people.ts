import { extractor, type Span } from 'deepdive-ts/udf';
import { outline, wordKinds } from './word-kinds.ts';

// More names than this make a list, and names further apart are seldom related.
const MOST_PEOPLE = 8;
const WIDEST_GAP = 30;

function people(nerTags: string[]): Span[] {
  const spans: Span[] = [];
  for (let begin = 0, end = 1; begin < nerTags.length; begin = end++) {
    if (nerTags[begin] !== 'PERSON') continue;
    while (nerTags[end] === 'PERSON') end++;
    spans.push({ begin, end });
  }
  return spans;
}

export default extractor(
  {
    input: {
      docId: 'text',
      index: 'int',
      content: 'text',
      tokens: 'text[]',
      posTags: 'text[]',
      nerTags: 'text[]',
    },
    output: {
      pairId: 'text',
      docId: 'text',
      index: 'int',
      name1: 'text',
      name2: 'text',
      before: 'text',
      between: 'text',
      after: 'text',
      begin1: 'int',
      end1: 'int',
      begin2: 'int',
      end2: 'int',
    },
  },
  function* ({ docId, index, tokens, posTags, nerTags }) {
    const spans = people(nerTags);
    if (spans.length > MOST_PEOPLE) return;
    const kinds = wordKinds(tokens, posTags, nerTags);
    const name = ({ begin, end }: Span): string => tokens.slice(begin, end).join(' ');
    for (const [at, first] of spans.entries()) {
      for (const second of spans.slice(at + 1)) {
        if (name(first) === name(second) || second.begin - first.end > WIDEST_GAP) continue;
        yield {
          pairId: `${docId}:${index}:${first.begin}:${second.begin}`,
          docId,
          index,
          name1: name(first),
          name2: name(second),
          before: outline(kinds.slice(0, first.begin)),
          between: outline(kinds.slice(first.end, second.begin)),
          after: outline(kinds.slice(second.end)),
          begin1: first.begin,
          end1: first.end - 1,
          begin2: second.begin,
          end2: second.end - 1,
        };
      }
    }
  },
);
