import fc from 'fast-check';
import { openWordTable, packWordTable } from './word-table.js';

test('a packed table answers as the map that it was made from', () => {
  const word = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('', '__proto__', '"\n'));
  const entries = fc.array(fc.tuple(word, fc.oneof(fc.nat(2), fc.array(word))), { size: 'large' });
  fc.assert(
    fc.property(entries, fc.array(word), (pairs, others) => {
      const map = new Map(pairs);
      const table = openWordTable(packWordTable(map));
      const words = [...others, ...map.keys(), ...others];
      expect(words.map(table)).toEqual(words.map((each) => map.get(each)));
    }),
    { seed: 1, numRuns: 50 },
  );
});
