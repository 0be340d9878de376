import { IMPOSSIBLE, type Dice } from '../library/distribution.js';
import type { Closure, Frame, Value } from './value.js';
import type { Variable } from './variable.js';

/** How many variables may wait on each other on the call stack, and how many in all. */
const STACKED = 100;
const DEEPEST = 100_000;

/** Unwinds the call stack, so that a variable can be instantiated from the bottom of it. */
class TooDeep extends Error {
  constructor(readonly variable: Variable) {
    super();
  }
}

/**
 * A world that is built forwards: a variable is instantiated when it is first read, by a draw or,
 * if the evidence demands a value, by taking that and weighing the world by its probability.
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
  protected steered: Variable[] = [];

  constructor(readonly dice: Dice) {}

  read(variable: Variable): Value {
    return variable.epoch === this.epoch ? variable.value : this.resolve(variable);
  }

  /** Empties the world. */
  clear(): void {
    this.epoch++;
    this.logWeight = 0;
    if (this.steered.length > 0) this.release();
  }

  /** Says that any other value would contradict the evidence. It is too late once it has one. */
  require(variable: Variable, value: Value): void {
    if (variable.required !== undefined || this.has(variable)) return;
    variable.required = value;
    this.steered.push(variable);
  }

  /** Every evaluation starts here. In a world that proves impossible, it may give nothing. */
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

  /** Passes on an observed value's log-density that is not finite, if it is minus infinity. */
  extreme(variable: Variable, logDensity: number): number {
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
    for (const variable of this.steered) variable.required = undefined;
    this.steered = [];
  }

  protected resolve(variable: Variable): Value {
    return variable.family.instantiate(variable);
  }

  /** Gets ready to evaluate from the bottom of the call stack. */
  protected unwind(): void {
    this.depth = 0;
  }

  /** A dependency statement has no effect until it ends, so one that was cut short can run again. */
  private recover<Result>(first: unknown, retry: () => Result): Result | undefined {
    const waiting: Variable[] = [];
    const seen = new Set<Variable>();
    for (let error = first; ;) {
      this.unwind();
      // A value that cannot be is no fault of the statements that it upsets.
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
