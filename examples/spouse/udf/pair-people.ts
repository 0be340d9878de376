import { extractor, type Span } from 'deepdive-ts/udf';
import { runs } from './find-people.ts';
import { kindOf, outline } from './word-kinds.ts';

// In tokens: how far apart two names may be, and how much is read on either side of them.
const WIDEST_GAP = 100;
const MARGIN = 30;

export default extractor(
  {
    input: { docId: 'text', index: 'int', tokens: 'text[]', posTags: 'text[]', people: 'text?[]' },
    output: {
      pairId: 'text',
      docId: 'text',
      index: 'int',
      name1: 'text',
      name2: 'text',
      outline: 'text',
      begin1: 'int',
      end1: 'int',
      begin2: 'int',
      end2: 'int',
    },
  },
  function* ({ docId, index, tokens, posTags, people }) {
    const spans = runs(people);
    if (spans.length < 2) return;
    const kinds = tokens.map((token, at) => kindOf(token, posTags[at]));
    const name = ({ begin, end }: Span): string => tokens.slice(begin, end).join(' ');
    // "Mr Curie" and "Mrs Curie" are two people.
    const titled = (span: Span): string =>
      (/^M(rs?|s)\b/.exec(tokens[span.begin - 1] ?? '')?.[0] ?? '') + name(span);
    // A name is paired with the next few, or with only the next if no couple is mentioned. A long
    // list would otherwise give thousands of pairs.
    const neighbours = kinds.some((kind) => /SPOUSE|MARR|COUPLE|PARTNER/.test(kind)) ? 6 : 1;
    for (const [at, first] of spans.entries()) {
      for (const second of spans.slice(at + 1, at + 1 + neighbours)) {
        const pair = [people[first.begin], people[second.begin]];
        if (titled(first) === titled(second) || second.begin - first.end > WIDEST_GAP) continue;
        const stretch = (begin: number, end: number): string[] =>
          people.slice(begin, end).map((person, offset) => {
            if (person === null) return kinds[begin + offset];
            return pair.includes(person) ? 'SAME' : 'PERSON';
          });
        yield {
          pairId: `${docId}:${index}:${first.begin}:${second.begin}`,
          docId,
          index,
          name1: name(first),
          name2: name(second),
          outline: outline([
            ...stretch(Math.max(first.begin - MARGIN, 0), first.begin),
            'A',
            ...stretch(first.end, second.begin),
            'B',
            ...stretch(second.end, second.end + MARGIN),
          ]),
          begin1: first.begin,
          end1: first.end - 1,
          begin2: second.begin,
          end2: second.end - 1,
        };
      }
    }
  },
);
