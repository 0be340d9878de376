// Finds the bindings under which the evidence makes none of the given literals true. A negated atom
// of a closed predicate can be false only in its listed rows, so those are scanned through an
// index. Any other variable ranges over its whole type. Each literal is checked as soon as its
// variables are bound.
import { Random } from '#base/random';
import type { Condition, Scope } from './conditions.js';

interface Step {
  /** The average number of candidates. */
  readonly fanOut: number;
  readonly slots: readonly number[];
  candidates(): readonly number[];
  /** Binds the step's variables from a candidate. False if it does not match. */
  bind(candidate: number): boolean;
}

const PROBES = 2000;

function domainStep(slot: number, { evidence, types, binding }: Scope): Step {
  const { members } = evidence.domain(types[slot]);
  return {
    fanOut: members.length,
    slots: [slot],
    candidates: () => members,
    bind: (constant) => (binding[slot] = constant) >= 0,
  };
}

function scanStep(condition: Condition, bound: ReadonlySet<number>, { binding }: Scope): Step {
  const { columnSlots, tuple } = condition;
  const relation = condition.relation!;
  const isKey = (column: number): boolean =>
    columnSlots[column] < 0 || bound.has(columnSlots[column]);
  const columns = [...columnSlots.keys()];
  const keyColumns = columns.filter(isKey);
  const others = columns.filter((column) => !isKey(column));
  const firsts = others.filter((column) => columnSlots.indexOf(columnSlots[column]) === column);
  const repeats = others.filter((column) => !firsts.includes(column));
  const index = relation.indexOn(keyColumns);
  const key = new Int32Array(keyColumns.length);
  return {
    fanOut: relation.listed.length / Math.max(1, index.keyCount),
    slots: firsts.map((column) => columnSlots[column]),
    candidates() {
      condition.fill();
      for (let at = 0; at < key.length; at++) key[at] = tuple[keyColumns[at]];
      return index.rows(key);
    },
    bind(row) {
      const { starts, values } = relation.rows;
      for (const column of firsts) binding[columnSlots[column]] = values[starts[row] + column];
      for (const column of repeats) {
        if (binding[columnSlots[column]] !== values[starts[row] + column]) return false;
      }
      return true;
    },
  };
}

export interface JoinShape {
  /**
   * The variables to bind. The caller must bind the conditions' other variables before each run.
   */
  readonly slots: readonly number[];
  /** Whether to skip atoms that are not listed, even those of open predicates. */
  readonly listedOnly?: boolean;
}

export class Join {
  private readonly steps: Step[] = [];
  /** At i, the conditions to check before step i. */
  private readonly checks: Condition[][] = [];

  constructor(conditions: readonly Condition[], scope: Scope, { slots, listedOnly }: JoinShape) {
    const bound = new Set(
      conditions.flatMap((each) => each.slots).filter((slot) => !slots.includes(slot)),
    );
    const isReady = (condition: Condition, ...more: number[]): boolean =>
      condition.slots.every((slot) => bound.has(slot) || more.includes(slot));
    for (let waiting = conditions; ;) {
      this.checks.push(waiting.filter((condition) => isReady(condition)));
      waiting = waiting.filter((condition) => !isReady(condition));
      const unbound = slots.filter((slot) => !bound.has(slot));
      if (unbound.length === 0) break;
      const scans = waiting
        .filter(({ relation, literal, computed }) => {
          return (
            !literal.positive &&
            computed.length === 0 &&
            relation &&
            (relation.closed || listedOnly)
          );
        })
        .map((condition) => scanStep(condition, bound, scope));
      // Prefer a scan: it never yields more bindings than ranging over the types would.
      const choices = scans.length > 0 ? scans : unbound.map((slot) => domainStep(slot, scope));
      const rank = (step: Step): number =>
        step.fanOut / (1 + waiting.filter((condition) => isReady(condition, ...step.slots)).length);
      const step = choices.reduce((best, each) => (rank(each) < rank(best) ? each : best));
      this.steps.push(step);
      for (const slot of step.slots) bound.add(slot);
    }
  }

  private passes(depth: number): boolean {
    const checks = this.checks[depth];
    for (let at = 0; at < checks.length; at++) if (!checks[at].mayBeFalse()) return false;
    return true;
  }

  /** Calls `visit` for each binding. Stops, and returns true, as soon as `visit` returns true. */
  run(visit: () => boolean | void, depth = 0): boolean {
    if (!this.passes(depth)) return false;
    if (depth === this.steps.length) return visit() === true;
    const step = this.steps[depth];
    const candidates = step.candidates();
    for (let at = 0; at < candidates.length; at++) {
      if (step.bind(candidates[at]) && this.run(visit, depth + 1)) return true;
    }
    return false;
  }

  /**
   * Estimates how many candidates a run would try, and the sum of `measure` over its bindings. This
   * is Knuth's estimate of a search tree: it follows random paths down, and weights each node by
   * the product of the branching factors above it.
   */
  estimate(measure: () => number, probes = PROBES): { tries: number; total: number } {
    const random = new Random(0);
    let [tries, total] = [0, 0];
    for (let probe = 0; probe < probes; probe++) {
      for (let depth = 0, stands = 1 / probes; this.passes(depth); depth++) {
        if (depth === this.steps.length) {
          total += stands * measure();
          break;
        }
        const candidates = this.steps[depth].candidates();
        tries += stands *= candidates.length;
        if (stands === 0 || !this.steps[depth].bind(candidates[random.below(candidates.length)]))
          break;
      }
    }
    return { tries, total };
  }

  /** A quick estimate of the number of bindings: the product of the steps' average fan-outs. */
  get breadth(): number {
    return this.steps.reduce((product, { fanOut }) => product * Math.max(1, fanOut), 1);
  }
}
