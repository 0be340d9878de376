// Couplings that are made of the same table factors have the same potentials. So within a chunk,
// the first such link owns the slots and the others share them. A chain then needs one table in
// all, instead of one for each link.
import type { FactorGraph } from '../factor-graph.js';
import { search, type Groups } from './groups.js';

/**
 * By link: a signature, from 1, that is equal only for equal table factors; or 0 if it has none.
 */
export function findSignatures(
  { variables, tableFactors }: FactorGraph,
  position: Int32Array,
  links: Groups,
): Int32Array {
  const { count, table, first, second, featureValue } = tableFactors;
  const signatures = new Int32Array(links.items.length);
  const known = new Map<string, number>();
  const positions = links.start.length - 1;
  let total = 0;
  function extend(factor: number, from: number, to: number, side: string): void {
    const link = position[from] < positions ? search(links, position[from], position[to]) : -1;
    if (link < 0) return;
    const key = `${signatures[link]} ${table[factor]} ${side} ${variables.categories[from]} ${featureValue[factor]}`;
    // Bound the map, which feature values that never repeat would fill to no purpose.
    if (known.size > 2 ** 20) known.clear();
    if (!known.has(key)) known.set(key, ++total);
    signatures[link] = known.get(key)!;
  }
  for (let factor = 0; factor < count; factor++) {
    if (second[factor] < 0) continue;
    extend(factor, first[factor], second[factor], 'first');
    extend(factor, second[factor], first[factor], 'second');
  }
  return signatures;
}
