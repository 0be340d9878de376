import { observationAtFault, testsOf, type Evidence } from '../compile/compile-model.js';
import { Point } from '../library/discrete.js';
import type { Model, Observation } from '../model.js';
import type { PartialWorld } from '../world/partial-world.js';
import type { Closure } from '../world/value.js';
import { Family, Variable } from '../world/variable.js';
import type { Moves } from './moves.js';

const TRIES = 20_000;
const [TRUE, FALSE] = [new Point(true), new Point(false)];

function rootOf({ claim: { range } }: Observation, holds: Closure): Variable {
  const family = new Family({ name: 'obs', parameters: [], type: 'Boolean', range }, { types: [] });
  family.body = (frame) => (holds(frame) ? TRUE : FALSE);
  const root = new Variable(family, []);
  root.required = true;
  return root;
}

/** The variables on a random path up from a root. */
function someAncestors(root: Variable, world: PartialWorld): Variable[] {
  const path: Variable[] = [];
  for (let at = root.trace; at && at.parents.length > 0; at = path.at(-1)!.trace) {
    path.push(at.parents[world.rng.random.below(at.parents.length)]);
  }
  return path;
}

/**
 * Finds a starting world that agrees with the evidence. It meets one observation at a time, since
 * drawing whole worlds would take time exponential in their number. On failure, returns the index
 * of the observation that it could not meet.
 */
export function findFirstWorld(
  model: Model,
  evidence: readonly Evidence[],
  world: PartialWorld,
  moves: Moves,
): number | undefined {
  for (const { index, test, clamps } of testsOf(evidence, true)) {
    const root = rootOf(model.observations[index], test);
    for (let tries = 1; ; tries++) {
      world.proposeRoot(root, clamps);
      if (!world.isImpossible) break;
      if (tries === TRIES) return observationAtFault(world, index);
      const ancestors = someAncestors(root, world);
      world.undo();
      // Values chosen for earlier observations may rule this one out, so try to change one.
      const settled = ancestors.filter(({ trace }) => trace?.role === 'free');
      if (settled.length > 0) moves.change(settled[world.rng.random.below(settled.length)]);
      moves.step();
    }
    world.keep();
  }
  return undefined;
}
