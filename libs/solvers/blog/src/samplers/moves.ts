import { Matrix } from 'ml-matrix';
import type { Populations } from '../compile/populations.js';
import { IMPOSSIBLE, type Rng } from '../library/distribution.js';
import type { PartialWorld } from '../world/partial-world.js';
import type { Value } from '../world/value.js';
import type { Variable } from '../world/variable.js';
import { arrange, logFallingFactorial, objectsInUse, scatter } from './relabel.js';

/** Relabelling takes time in proportion to the number of objects. */
const MOST_RELABELLED = 10_000;

/**
 * A symmetric random-walk proposal, or undefined if the variable's type has none. A continuous step
 * is a random fraction of the difference of two draws from the variable's distribution. That gives
 * it the right scale, and keeps a probability vector's sum at 1.
 */
function randomWalkStep({ trace, family }: Variable, rng: Rng): Value | undefined {
  const { value, distribution } = trace!;
  const { type } = family.signature;
  if (type === 'Boolean' || type === 'Integer') {
    // Null has no neighbours, so it stays. Drawing a new value instead would break the symmetry.
    if (value === null) return null;
    return type === 'Boolean' ? !value : (value as number) + (rng.random.next() < 0.5 ? -1 : 1);
  }
  if (distribution.measure !== 'density') return undefined;
  const [a, b] = [distribution.sample(rng), distribution.sample(rng)];
  const scale = 1000 ** -(rng.random.next() ** 2);
  if (typeof value === 'number') return value + scale * ((a as number) - (b as number));
  return Matrix.sub(a as Matrix, b as Matrix)
    .mul(scale)
    .add(value as Matrix);
}

/** The Metropolis-Hastings moves. Each one by itself leaves the posterior invariant. */
export class Moves {
  constructor(
    private readonly world: PartialWorld,
    private readonly populations: Populations,
  ) {}

  /** Proposes a whole new world, which can reach modes that single changes cannot. */
  restart(): void {
    this.decide(this.world.propose({ kind: 'all' }));
  }

  /** Changes one free variable, chosen uniformly. */
  step(): void {
    const { free, rng } = this.world;
    if (free.length > 0) this.change(free[rng.random.below(free.length)]);
  }

  change(variable: Variable): void {
    const { world } = this;
    const { rng } = world;
    const { value: old, distribution, logProbability } = variable.trace!;
    const near = rng.random.next() < 0.5 ? randomWalkStep(variable, rng) : undefined;
    const value = near === undefined ? distribution.sample(rng) : near;
    if (value === old) return;
    const logDensity = distribution.logDensity(value);
    if (!Number.isFinite(logDensity)) return;
    const logProposal = near === undefined ? logProbability - logDensity : 0;
    const dependants = rng.random.next() < 0.75 ? 'kept' : 'redrawn';
    const propose = (): number => {
      const choices = world.free.length;
      const logRatio = world.propose({ kind: 'one', variable, value, dependants });
      return logRatio + logProposal + Math.log(choices / world.free.length);
    };
    const isSmall =
      variable.family.origins && Math.max(old as number, value as number) <= MOST_RELABELLED;
    if (isSmall && rng.random.next() < 0.5 && dependants === 'kept') {
      this.recount(variable, old as number, value as number, propose);
    } else this.decide(propose());
  }

  /** Changes a number variable, moving the objects in use to places that still exist afterwards. */
  private recount(counter: Variable, from: number, to: number, propose: () => number): void {
    const used = objectsInUse(counter);
    if (used.size > to) return;
    const { random } = this.world.rng;
    const before = used.size > 0 && scatter(counter, used, to, this.populations, random);
    const logRatio =
      propose() + logFallingFactorial(to, used.size) - logFallingFactorial(from, used.size);
    // Reject unless the same objects are in use afterwards, or the move could not be reversed.
    const now = logRatio > IMPOSSIBLE ? objectsInUse(counter) : used;
    const isReversible = now.size === used.size && [...now].every((object) => used.has(object));
    if (this.decide(isReversible ? logRatio : IMPOSSIBLE) || !before) return;
    arrange(counter, before);
  }

  private decide(logRatio: number): boolean {
    const { world } = this;
    const isAccepted = logRatio >= 0 || world.rng.random.next() < Math.exp(logRatio);
    if (isAccepted) world.keep();
    else world.undo();
    return isAccepted;
  }
}
