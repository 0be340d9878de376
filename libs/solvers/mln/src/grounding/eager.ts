import type { Instance } from '../language/clauses.js';
import { HARD } from '../solving/network.js';
import { ClauseGrounder } from './clause-grounder.js';
import type { Evidence } from './evidence.js';
import type { Grounding } from './grounding.js';
import type { Join } from './join.js';

export function groundersOf(instances: readonly Instance[], evidence: Evidence): ClauseGrounder[] {
  return instances.flatMap((instance) =>
    instance.clauses.map((clause) => new ClauseGrounder(instance, clause, evidence)),
  );
}

/** Grounders for the clauses that matter: hard ones, and weighted ones with an unknown atom. */
export function relevantGrounders({ instances, evidence }: Grounding): ClauseGrounder[] {
  return groundersOf(instances, evidence).filter(
    ({ fixedWeight, atoms }) =>
      fixedWeight === HARD ||
      (fixedWeight !== 0 && atoms.some(({ relation }) => !relation!.isDecided())),
  );
}

/** Visits each grounding that the evidence does not satisfy. Throws if there would be too many. */
export function runJoins(
  grounding: Grounding,
  grounders: readonly ClauseGrounder[],
  visit: (grounder: ClauseGrounder) => void,
  joinOf = (grounder: ClauseGrounder): Join => grounder.join(),
): void {
  const joins = grounders.map((grounder) => ({
    grounder,
    join: joinOf(grounder),
    place: grounder.scope.place,
  }));
  grounding.checkJoinSizes(joins);
  for (const { grounder, join } of joins) join.run(() => visit(grounder));
}

export function groundEagerly(grounding: Grounding): void {
  grounding.addUncertainEvidence();
  grounding.addAllBlocks();
  runJoins(grounding, relevantGrounders(grounding), (grounder) => {
    if (grounding.instantiate(grounder)) grounding.emit(grounder, grounder.weight());
  });
}
