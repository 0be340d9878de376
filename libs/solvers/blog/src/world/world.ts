import { IMPOSSIBLE, type Rng } from '../library/distribution.js';
import type { Closure, Frame, Value } from './value.js';
import type { Variable } from './variable.js';

/** The longest chain of dependencies to follow on the call stack, and the longest in all. */
const STACKED = 100;
const DEEPEST = 100_000;

/** Thrown to unwind a deep call stack. `World.recover` resumes at `variable`, on an empty one. */
class TooDeep extends Error {
  constructor(readonly variable: Variable) {
    super();
  }
}

/**
 * A possible world, built by forward sampling. A variable is instantiated when it is first read. If
 * the evidence clamps it, it takes that value and the world is weighted by the value's probability.
 * Otherwise it is drawn.
 */
export class World {
  /** False in a subclass that resolves variables in a way of its own. */
  readonly isForward: boolean = true;
  epoch = 0;
  logWeight = 0;
  depth = 0;
  /** The last variable that could not have its observed value. */
  contradicted: Variable | undefined = undefined;
  /** The variables that `require` has set in this world. */
  protected clamped: Variable[] = [];

  constructor(readonly rng: Rng) {}

  read(variable: Variable): Value {
    return variable.epoch === this.epoch ? variable.value : this.resolve(variable);
  }

  /** Empties the world. */
  clear(): void {
    this.epoch++;
    this.logWeight = 0;
    if (this.clamped.length > 0) this.release();
  }

  /** Clamps a variable to a value in this world. Does nothing if it already has or needs one. */
  require(variable: Variable, value: Value): void {
    if (variable.required !== undefined || this.has(variable)) return;
    variable.required = value;
    this.clamped.push(variable);
  }

  /** Every evaluation starts here. It may return undefined if the world proves impossible. */
  evaluate<Result>(closure: Closure<Result>, frame: Frame): Result | undefined {
    try {
      return closure(frame);
    } catch (error) {
      return this.recover(error, () => closure(frame));
    }
  }

  descend(variable: Variable): void {
    if (++this.depth > STACKED) throw new TooDeep(variable);
  }

  /**
   * Handles an observed value whose log-density is not finite. Minus infinity makes the world
   * impossible, and is returned. Anything else is an error.
   */
  nonFiniteDensity(variable: Variable, logDensity: number): number {
    this.contradicted = variable;
    if (logDensity === IMPOSSIBLE) return logDensity;
    const hint = 'observe a value inside the range, not at its edge';
    throw variable.fault('is observed where its density is infinite', hint);
  }

  get isImpossible(): boolean {
    return this.logWeight === IMPOSSIBLE;
  }

  protected has(variable: Variable): boolean {
    return variable.epoch === this.epoch;
  }

  protected release(): void {
    for (const variable of this.clamped) variable.required = undefined;
    this.clamped = [];
  }

  protected resolve(variable: Variable): Value {
    return variable.family.instantiate(variable);
  }

  /** Resets the state that an exception has left behind. */
  protected unwind(): void {
    this.depth = 0;
  }

  /**
   * Handles an exception from an evaluation. After `TooDeep`, it instantiates the deep variable and
   * then retries. That is safe because a dependency statement has no effect until it ends.
   */
  private recover<Result>(first: unknown, retry: () => Result): Result | undefined {
    const waiting: Variable[] = [];
    const seen = new Set<Variable>();
    for (let error = first; ;) {
      this.unwind();
      // In an impossible world, an error may come from the impossible value, so it is ignored.
      if (this.isImpossible) return undefined;
      if (!(error instanceof TooDeep)) throw error;
      const { variable } = error;
      if (seen.has(variable)) {
        throw variable.fault(
          'depends on itself',
          'in each world, the dependencies must form no cycle',
        );
      }
      seen.add(variable);
      if (waiting.push(variable) * STACKED > DEEPEST) {
        throw variable.fault(
          `is reached through ${DEEPEST.toLocaleString('en')} other variables, and the recursion does not end`,
          'give it a case that depends on no further variable, as in `if t == @0 then …`',
        );
      }
      try {
        for (; waiting.length > 0; seen.delete(waiting.pop()!)) this.read(waiting.at(-1)!);
        return retry();
      } catch (next) {
        error = next;
      }
    }
  }
}
