import { IMPOSSIBLE, type Distribution } from '../library/distribution.js';
import type { Value } from './value.js';
import type { Trace, Variable } from './variable.js';
import { World } from './world.js';

/** A change to one free variable, or to all of them. */
export type Change =
  | { readonly kind: 'all' }
  | {
      readonly kind: 'one';
      readonly variable: Variable;
      readonly value: Value;
      /** Whether a free variable whose parents change keeps its value, or is drawn again. */
      readonly dependants: 'kept' | 'redrawn';
    };

const NONE: readonly Variable[] = [];

function sameList(a: readonly Variable[], b: readonly Variable[]): boolean {
  return a === b || (a.length === b.length && a.every((variable, i) => variable === b[i]));
}

/**
 * The state of a Metropolis-Hastings chain. It holds only the variables that its roots (the
 * observations) depend on, with their dependency graph and their joint probability. It changes by
 * proposals, each of which is then kept or undone.
 *
 * A proposal marks the changed variable's descendants as suspect, meaning possibly out of date, and
 * then reads the suspect roots again. A suspect is re-evaluated only if it is read and one of its
 * parents did change.
 */
export class PartialWorld extends World {
  override readonly isForward = false;
  logProbability = 0;
  /** The instantiated variables that are neither observed nor determined by their parents. */
  readonly free: Variable[] = [];
  /** The evidence, as variables that must be true. The first `clamping` of them clamp others. */
  private readonly roots: Variable[] = [];
  private clamping = 0;

  // The state of the proposal in progress. `isReplay` is set when it re-reads every root.
  private proposal = 0;
  private diff: { readonly variable: Variable; readonly old: Trace | undefined }[] = [];
  private before = { logProbability: 0, roots: 0, clamping: 0 };
  private clampedBefore: [Variable, Value | undefined][] | undefined;
  private orphans: Variable[] = [];
  private redrawn: 'none' | 'dependants' | 'all' = 'none';
  private isReplay = false;
  /**
   * log Q(old | new) − log Q(new | old) so far: the log-probability of the values that the proposal
   * dropped, minus that of the values that it drew.
   */
  private logReversal = 0;
  private parents: Variable[] = [];
  private isPeeking = false;

  override get isImpossible(): boolean {
    return this.logProbability === IMPOSSIBLE;
  }

  /** Proposes adding a root. Roots that clamp variables must be added before the others. */
  proposeRoot(root: Variable, clamps: boolean): void {
    this.begin('none');
    root.place = this.roots.push(root) - 1;
    if (clamps) {
      this.clamping++;
      this.saveClamped();
    }
    this.settleRoots([root]);
  }

  /**
   * Applies a change, and returns the log of P(new) Q(old | new) / P(old) Q(new | old). Here Q
   * covers only the variables that the change made us draw or drop. The caller must account for how
   * it chose the change.
   */
  propose(change: Change): number {
    let suspects: readonly Variable[] | undefined;
    if (change.kind === 'all') this.begin('all');
    else {
      const { variable, value, dependants } = change;
      this.begin(dependants === 'kept' ? 'none' : 'dependants');
      const { role, distribution, parents } = variable.trace!;
      const logProbability = distribution.logDensity(value);
      this.replace(variable, { value, role, distribution, logProbability, parents });
      if (!Number.isFinite(logProbability)) return IMPOSSIBLE;
      variable.settledAt = variable.changedAt = this.proposal;
      suspects = this.suspectRoots(variable);
    }
    // Clamping decides which variables are observed. If that may change, re-read every root.
    if (!suspects || suspects[0]?.place < this.clamping) {
      this.isReplay = true;
      this.saveClamped();
      this.release();
      suspects = this.roots;
      // A clamp may now apply to this variable, so treat it as uninstantiated until it is read.
      if (change.kind === 'one') change.variable.settledAt = 0;
    }
    this.settleRoots(suspects);
    return this.logProbability - this.before.logProbability + this.logReversal;
  }

  keep(): void {
    this.diff = [];
    this.clampedBefore = undefined;
  }

  undo(): void {
    for (let change; (change = this.diff.pop());) this.install(change.variable, change.old);
    if (this.clampedBefore) {
      this.release();
      for (const [variable, value] of this.clampedBefore) {
        variable.required = value;
        this.clamped.push(variable);
      }
    }
    this.logProbability = this.before.logProbability;
    if (this.roots.length > this.before.roots) this.roots.pop();
    this.clamping = this.before.clamping;
    this.keep();
  }

  /** Lets `look` read any variable. Those that the world lacks are drawn, and then forgotten. */
  peek(look: () => void): void {
    this.isPeeking = true;
    look();
    this.isPeeking = false;
    this.epoch++;
  }

  protected override has(variable: Variable): boolean {
    return variable.settledAt === this.proposal || (!this.isReplay && variable.trace !== undefined);
  }

  protected override resolve(variable: Variable): Value {
    if (this.isPeeking) return variable.trace ? variable.trace.value : super.resolve(variable);
    const { parents } = this;
    this.settle(variable);
    (this.parents = parents).push(variable);
    return variable.trace!.value;
  }

  protected override unwind(): void {
    super.unwind();
    this.parents = [];
  }

  private begin(redrawn: 'none' | 'dependants' | 'all'): void {
    this.proposal++;
    this.contradicted = undefined;
    const { logProbability, roots, clamping } = this;
    this.before = { logProbability, roots: roots.length, clamping };
    this.redrawn = redrawn;
    this.isReplay = false;
    this.logReversal = 0;
    this.orphans = [];
  }

  /** Marks a variable's descendants as suspect, and returns the roots among them, in order. */
  private suspectRoots(changed: Variable): Variable[] {
    const roots: Variable[] = [];
    const pending = [changed];
    for (let parent; (parent = pending.pop());) {
      const stopsChange = this.stopsChange(parent);
      for (const child of parent.children!) {
        if (child.suspectedAt === this.proposal) continue;
        const isRoot = this.isRoot(child);
        if (stopsChange && !isRoot) continue;
        child.suspectedAt = this.proposal;
        (isRoot ? roots : pending).push(child);
      }
    }
    return roots.length > 1 ? roots.sort((a, b) => a.place - b.place) : roots;
  }

  private isRoot(variable: Variable): boolean {
    return variable.place >= 0 && this.roots[variable.place] === variable;
  }

  /**
   * Whether a change stops at this variable. An observed variable keeps its value, so its children
   * need no update. But something must still read it to update its probability, so this holds only
   * if it has a root that reads nothing else.
   */
  private stopsChange({ trace, children }: Variable): boolean {
    if (this.clamping > 0 || trace!.role !== 'observed') return false;
    for (const child of children!) {
      if (this.isRoot(child) && child.trace!.parents.length === 1) return true;
    }
    return false;
  }

  private saveClamped(): void {
    this.clampedBefore = this.clamped.map((variable) => [variable, variable.required]);
  }

  private settleRoots(roots: readonly Variable[]): void {
    for (const root of roots) {
      this.parents = [];
      this.evaluate(() => this.read(root), root.frame);
      if (this.isImpossible) return;
    }
    for (let orphan; (orphan = this.orphans.pop());) {
      const { trace, children } = orphan;
      if (!trace || children!.size > 0) continue;
      if (trace.role === 'free') this.logReversal += trace.logProbability;
      this.replace(orphan, undefined);
    }
  }

  /** Brings a variable up to date, instantiating it if need be. */
  private settle(variable: Variable): void {
    const { proposal } = this;
    if (variable.settledAt === proposal) return;
    const old = variable.trace;
    if (old && variable.suspectedAt !== proposal && !this.isReplay) return;
    const isStale = !old || this.hasChangedParent(variable, old);
    if (isStale || (this.isReplay && this.isReplayed(variable, old))) {
      this.instantiate(variable, old, isStale);
    }
    variable.settledAt = proposal;
  }

  /** Brings parents up to date until one has changed. Later ones may then not be read any more. */
  private hasChangedParent(variable: Variable, { parents }: Trace): boolean {
    this.descend(variable);
    let at = 0;
    for (; at < parents.length; at++) {
      this.settle(parents[at]);
      if (parents[at].changedAt === this.proposal) break;
    }
    this.depth--;
    return at < parents.length;
  }

  private isReplayed(variable: Variable, old: Trace): boolean {
    if (this.isRoot(variable)) return variable.place < this.clamping;
    if (old.role === 'observed') return variable.required !== old.value;
    return variable.required !== undefined || (old.role === 'free' && this.redrawn === 'all');
  }

  private instantiate(variable: Variable, old: Trace | undefined, isStale: boolean): void {
    const parents: Variable[] = (this.parents = []);
    this.descend(variable);
    const distribution = variable.family.body(variable.frame);
    this.depth--;
    let value = variable.required;
    const isFree = value === undefined && distribution.measure !== 'point';
    const role = isFree ? 'free' : value === undefined ? 'determined' : 'observed';
    const isKept = isFree && old !== undefined && this.mayKeep(old, distribution, isStale);
    if (value === undefined) value = isKept ? old.value : distribution.sample(this.rng);
    let logProbability = role === 'determined' ? 0 : distribution.logDensity(value);
    if (role === 'observed' && !Number.isFinite(logProbability) && !this.isImpossible) {
      this.nonFiniteDensity(variable, logProbability);
    }
    if (isFree && !Number.isFinite(logProbability)) logProbability = IMPOSSIBLE;
    if (isFree && !isKept && logProbability > IMPOSSIBLE) this.logReversal -= logProbability;
    if (old?.role === 'free' && !isKept) this.logReversal += old.logProbability;
    if (!old || old.value !== value) variable.changedAt = this.proposal;
    this.replace(variable, { value, role, distribution, logProbability, parents });
  }

  /** Whether a free variable keeps its value. The reverse move must come to the same answer. */
  private mayKeep(old: Trace, distribution: Distribution, isStale: boolean): boolean {
    if (old.role !== 'free' || old.distribution.measure !== distribution.measure) return false;
    return this.redrawn === 'none' || (this.redrawn === 'dependants' && !isStale);
  }

  private replace(variable: Variable, trace: Trace | undefined): void {
    const old = variable.trace;
    this.diff.push({ variable, old });
    this.logProbability += (trace?.logProbability ?? 0) - (old?.logProbability ?? 0);
    this.install(variable, trace);
  }

  /** Sets a variable's trace, and updates the dependency graph and the list of free variables. */
  private install(variable: Variable, trace: Trace | undefined): void {
    const old = variable.trace;
    variable.trace = trace;
    const [from, to] = [old?.parents ?? NONE, trace?.parents ?? NONE];
    if (!sameList(from, to)) {
      for (const parent of from) {
        parent.children!.delete(variable);
        if (parent.children!.size === 0) this.orphans.push(parent);
      }
      for (const parent of to) (parent.children ??= new Set()).add(variable);
    }
    const [was, is] = [old?.role === 'free', trace?.role === 'free'];
    if (is && !was) variable.place = this.free.push(variable) - 1;
    if (was && !is) {
      const last = this.free.pop()!;
      if (last !== variable) this.free[(last.place = variable.place)] = last;
    }
  }
}
