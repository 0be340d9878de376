import { Matrix } from 'ml-matrix';
import { NUMERIC_TYPES, type Type } from '../model.js';
import type { Literal } from '../syntax/syntax-tree.js';
import { Entity, isList, show, type Value } from '../world/value.js';

/** Past this many values, reals are put in bins, and vectors keep only their moments. */
const MOST_VALUES = 2048;
const NEGLIGIBLE = 1e-12;

/** A value as a key of a tally. An object, a list or a matrix becomes its text. */
export function outcomeOf(value: Value, type: Type): Literal {
  if (typeof value !== 'object' || value === null) return value;
  return value instanceof Entity && !value.source ? value.name : show(value, type);
}

/** Weighted means, and sums of squared deviations, of each element. */
export interface Moments {
  /** Empty for a real, a length for an array, rows and columns for a matrix. */
  readonly shape: readonly number[];
  weight: number;
  readonly means: number[];
  readonly squaredDeviations: number[];
}

const SCALAR: readonly number[] = [];

/**
 * The weighted values of one question over many samples. A tally that comes from another thread is
 * a clone, which has the fields but no methods.
 */
export class Tally {
  /** The true weights are the stored ones times exp(logScale), which keeps those in range. */
  logScale = 0;
  total = 0;
  /** The sum of the squared weights. */
  squares = 0;
  /** The distinct values, parallel to `weights`. Null once there were too many to keep. */
  outcomes: Literal[] | null = [];
  weights: number[] = [];
  /** If above zero, reals are binned, and each outcome is the midpoint of a bin this wide. */
  binWidth = 0;
  /** Undefined until there is a numeric value, and null once two values differed in shape. */
  moments: Moments | null | undefined;
  /** Σ size × |mean|² over a chain's batches, for the method of batch means. */
  batchSquares = 0;
  batches = 0;

  private readonly places = new Map<Literal, number>();
  private lastValue: Value | undefined = undefined;
  private lastPlace = 0;
  readonly isNumeric: boolean;

  constructor(readonly type: Type) {
    this.isNumeric = NUMERIC_TYPES.includes(type);
  }

  add(value: Value, weight: number): void {
    this.total += weight;
    this.squares += weight * weight;
    if (this.isNumeric) this.measure(value, weight);
    if (value === this.lastValue) this.weights[this.lastPlace] += weight;
    else if (this.outcomes) {
      this.lastPlace = this.count(outcomeOf(value, this.type), weight);
      // An object is not cached, nor a list that may hold one: relabelling changes its name.
      this.lastValue = typeof value !== 'object' || value instanceof Matrix ? value : undefined;
      if (this.isNumeric && this.weights.length > MOST_VALUES) this.shrink(MOST_VALUES / 2);
    }
  }

  rescale(logScale: number): void {
    const factor = this.total > 0 ? Math.exp(this.logScale - logScale) : 1;
    this.logScale = logScale;
    this.total *= factor;
    this.squares *= factor * factor;
    this.weights = this.weights.map((weight) => weight * factor);
    if (!this.moments) return;
    this.moments.weight *= factor;
    this.moments.squaredDeviations.forEach((spread, i, all) => (all[i] = spread * factor));
  }

  merge(other: Tally): void {
    if (other.total === 0) return;
    if (this.total === 0 || other.logScale > this.logScale) this.rescale(other.logScale);
    const factor = Math.exp(other.logScale - this.logScale);
    this.total += other.total * factor;
    this.squares += other.squares * factor * factor;
    this.batchSquares += other.batchSquares;
    this.batches += other.batches;
    if (other.moments === null) this.moments = null;
    else if (other.moments) {
      const { shape, means, weight, squaredDeviations } = other.moments;
      this.pool(
        shape,
        means,
        weight * factor,
        squaredDeviations.map((spread) => spread * factor),
      );
    }
    if (!other.outcomes) this.forgetOutcomes();
    if (!other.outcomes || !this.outcomes) return;
    if (other.binWidth > this.binWidth) this.rebin(other.binWidth);
    other.outcomes.forEach((outcome, i) => this.count(outcome, other.weights[i] * factor));
    if (this.isNumeric && this.weights.length > MOST_VALUES) this.shrink(MOST_VALUES / 2);
  }

  /**
   * Cuts the outcomes down to `most`, by putting reals in wider bins. Other types lose them all.
   */
  shrink(most: number): void {
    if (this.type !== 'Real') return this.forgetOutcomes();
    const isKept = (outcome: Literal, i: number): boolean =>
      Number.isFinite(outcome) && this.weights[i] > NEGLIGIBLE * this.total;
    const reals = this.outcomes!.filter(isKept) as number[];
    const span = reals.length > 0 ? Math.max(...reals) / 2 - Math.min(...reals) / 2 : 0;
    // Widths are powers of two, so that any two tallies' bins nest.
    let width = Math.max(this.binWidth, 2 ** Math.floor(Math.log2((span || 1e-9) / most)), 1e-300);
    do {
      this.rebin(width);
      width *= 2;
    } while (this.weights.length > most);
  }

  private forgetOutcomes(): void {
    this.rebin(this.binWidth, []);
    this.outcomes = null;
  }

  private rebin(binWidth: number, outcomes = this.outcomes!): void {
    const { weights } = this;
    this.outcomes = [];
    this.weights = [];
    this.places.clear();
    this.lastValue = undefined;
    this.binWidth = binWidth;
    for (const [i, outcome] of outcomes.entries()) {
      if (weights[i] > NEGLIGIBLE * this.total) this.count(outcome, weights[i]);
    }
  }

  private count(outcome: Literal, weight: number): number {
    const { binWidth } = this;
    if (binWidth > 0 && typeof outcome === 'number') {
      outcome = (Math.floor(outcome / binWidth) + 0.5) * binWidth;
    }
    let place = this.places.get(outcome);
    if (place === undefined) {
      this.places.set(outcome, (place = this.outcomes!.push(outcome) - 1));
      this.weights.push(0);
    }
    this.weights[place] += weight;
    return place;
  }

  private measure(value: Value, weight: number): void {
    if (value instanceof Matrix) this.pool([value.rows, value.columns], value.to1DArray(), weight);
    else if (isList(value)) this.pool([value.length], value as number[], weight);
    else if (value !== null) this.pool(SCALAR, [value as number], weight);
  }

  /**
   * Merges values into the moments, by Chan's parallel update. Nulls and infinities are skipped.
   */
  private pool(
    shape: readonly number[],
    means: readonly number[],
    weight: number,
    squaredDeviations?: readonly number[],
  ): void {
    if (this.moments === null || weight === 0 || !means.every(Number.isFinite)) return;
    const zeros = (): number[] => means.map(() => 0);
    const own = (this.moments ??= { shape, weight: 0, means: zeros(), squaredDeviations: zeros() });
    if (own.shape[0] !== shape[0] || own.shape[1] !== shape[1]) return void (this.moments = null);
    const share = weight / (own.weight + weight);
    for (let i = 0; i < means.length; i++) {
      const gap = means[i] - own.means[i];
      own.means[i] += gap * share;
      own.squaredDeviations[i] += (squaredDeviations?.[i] ?? 0) + gap * share * own.weight * gap;
    }
    own.weight += weight;
  }
}
