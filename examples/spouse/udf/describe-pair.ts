import { extractor } from 'deepdive-ts/udf';

function* describe(outline: string): Generator<string> {
  // Most pairs are in sentences about something else, whose wording tells nothing.
  if (!/SPOUSE|MARR|COUPLE|PARTNER|A and B/.test(outline)) return;
  const kinds = outline.split(' ');
  const [a, b] = [kinds.indexOf('A'), kinds.indexOf('B')];
  const between = kinds.slice(a + 1, b);
  yield `gap of ${Math.min(Math.ceil(between.length / 3), 6)}`;
  if (between.length <= 4) yield kinds.slice(a, b + 1).join(' ');
  for (const kind of between) yield `${kind} between`;
  for (const at of [a, b]) {
    for (const length of [1, 2]) {
      yield kinds.slice(Math.max(at - length, 0), at + 1).join(' ');
      yield kinds.slice(at, at + length + 1).join(' ');
    }
  }
}

export default extractor(
  { input: { pairId: 'text', outline: 'text' }, output: { pairId: 'text', feature: 'text' } },
  function* ({ pairId, outline }) {
    for (const feature of new Set(describe(outline))) yield { pairId, feature };
  },
);
