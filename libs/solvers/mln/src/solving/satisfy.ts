import { Random } from '#base/random';
import { ClauseLearner } from './clause-learner.js';
import { PartExtractor, findComponents, partAt } from './components.js';
import { walkSat } from './max-walk-sat.js';
import {
  blockCount,
  unitLogOdds,
  membersOf,
  score,
  type Constraints,
  type Network,
} from './network.js';

/** If it is not `proved`, the search gave up, and these are what its best world violated. */
export interface Contradiction extends Constraints {
  readonly proved: boolean;
}

export interface Solution {
  /** A world that satisfies all constraints. */
  readonly world: Uint8Array;
  /** The values that unit propagation forces, with FREE for the other atoms. */
  readonly settled: Uint8Array;
}

const MOST_CONFLICTS = 20_000;
const MOST_FLIPS = 5_000_000;

export function satisfy(
  network: Network,
  seed: number,
  deadline: number,
  mostConflicts = MOST_CONFLICTS,
): Solution | Contradiction {
  const world = Uint8Array.from(unitLogOdds(network), (odds) => Number(odds > 0));
  const learner = new ClauseLearner(network, world);
  const components = findComponents(network, learner.values, true);
  const { clauses, blocks } = components;
  let contradiction = learner.contradiction();
  for (let component = 0; component < components.count && !contradiction; component++) {
    if ([clauses, blocks].every(({ starts }) => starts[component] === starts[component + 1]))
      continue;
    const part = partAt(components, component);
    // The first 1000 steps ignore the deadline, so that a small component is always finished.
    const isLate = (steps: number): boolean => steps > 1000 && Date.now() > deadline;
    if (learner.solve(part.atoms, (conflicts) => conflicts > mostConflicts || isLate(conflicts)))
      continue;
    if ((contradiction = learner.contradiction())) break;

    const piece = new PartExtractor(network, world).cut(part);
    const start = Uint8Array.from(part.atoms, (atom) => world[atom]);
    for (let block = 0; block < blockCount(piece); block++) {
      membersOf(piece, block).forEach((atom, at) => (start[atom] = Number(at === 0)));
    }
    const random = new Random(seed, component, -1);
    const found = walkSat(piece, start, random, (flips) => flips > MOST_FLIPS || isLate(flips));
    const { broken } = score(piece, found);
    if (broken.clauses.length > 0) {
      const clauses = broken.clauses.map((clause) => part.clauses[clause]);
      return { clauses, blocks: Array.from(part.blocks), proved: false };
    }
    part.atoms.forEach((atom, at) => (world[atom] = found[at]));
  }
  return contradiction ? { ...contradiction, proved: true } : { world, settled: learner.values };
}
