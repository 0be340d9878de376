import { extractor } from 'deepdive-ts/udf';

const MARRIAGE = /SPOUSE|MARRY|MARRIAGE/;

function* describe(before: string, between: string, after: string): Generator<string> {
  const [left, middle, right] = [before, between, after].map((text) => text.split(' '));
  yield 'any pair';
  const mentioned = MARRIAGE.test(`${before} ${between} ${after}`);
  yield mentioned ? 'marriage is mentioned' : 'marriage is not mentioned';
  yield `gap of ${Math.min(Math.ceil(middle.length / 2), 6)}`;
  if (middle.length <= 6) yield `A ${between} B`;
  for (const kind of new Set(middle)) yield `${kind} between`;
  for (const length of [1, 2, 3]) {
    yield `${left.slice(-length).join(' ')} A`;
    yield `B ${right.slice(0, length).join(' ')}`;
    if (middle.length < length) continue;
    yield `A ${middle.slice(0, length).join(' ')} …`;
    yield `… ${middle.slice(-length).join(' ')} B`;
    if (middle.length === 1) yield `A ${between} B ${right.slice(0, length).join(' ')}`;
  }
  // What follows "A and B" matters only there, so the two are also seen together.
  if (between === 'and')
    yield `A and B, then ${/^(\S+ ){0,4}MARR/.test(after) ? '' : 'no '}marriage`;
}

export default extractor(
  {
    input: { pairId: 'text', before: 'text', between: 'text', after: 'text' },
    output: { pairId: 'text', feature: 'text' },
  },
  function* ({ pairId, before, between, after }) {
    for (const feature of new Set(describe(before, between, after))) yield { pairId, feature };
  },
);
