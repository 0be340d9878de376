// Describes ground clauses and violated constraints with the program's own formulas and names.
import { counted } from '#base/diagnostics';
import type { BuiltNetwork, Grounding } from './grounding/grounding.js';
import { describeAt, type Place } from './language/tokens.js';
import { literalsOf, membersOf, type Constraints } from './solving/network.js';

const MOST_FORMULAS = 10;
const MOST_ATOMS = 6;

export function formatLiteral(literal: number, nameOf: (atom: number) => string): string {
  return `${literal & 1 ? '!' : ''}${nameOf(literal >> 1)}`;
}

/**
 * An error message for each formula or declaration that the constraints came from, with one of its
 * groundings as an example.
 */
export function explain(
  grounding: Grounding,
  { network, hardPlaces }: BuiltNetwork,
  { clauses, blocks }: Constraints,
  complaint: string,
): string {
  const involved = new Map<Place, { count: number; example: string }>();
  const nameOf = (atom: number): string => grounding.nameOf(atom);
  function involve(
    place: Place | undefined,
    literals: Int32Array,
    lead: string,
    joint: string,
  ): void {
    if (!place) return;
    const known = involved.get(place);
    if (known) return void known.count++;
    const shown = Array.from(literals.subarray(0, MOST_ATOMS), (each) =>
      formatLiteral(each, nameOf),
    );
    if (literals.length > MOST_ATOMS) shown.push('…');
    involved.set(place, { count: 1, example: lead + shown.join(joint) });
  }
  for (const clause of clauses) involve(hardPlaces[clause], literalsOf(network, clause), '', ' v ');
  for (const block of blocks) {
    const literals = membersOf(network, block).map((atom) => 2 * atom);
    involve(grounding.blockPlaces[block], literals, 'exactly one of ', ', ');
  }
  const reports = [...involved].slice(0, MOST_FORMULAS).map(([place, { count, example }]) => {
    const others = count > 1 ? `, and ${counted(count - 1, 'other grounding')}` : '';
    return describeAt(place, complaint, `given the evidence, it needs ${example}${others}`);
  });
  if (involved.size > MOST_FORMULAS)
    reports.push(`and ${counted(involved.size - MOST_FORMULAS, 'other formula')}`);
  return reports.join('\n\n');
}
