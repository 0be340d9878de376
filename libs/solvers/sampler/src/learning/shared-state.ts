import type { Layout } from '../compile/layout.js';
import type { Design } from './design-matrix.js';

/** What the threads of a learning run share. */
export interface Learning {
  readonly layout: Layout;
  readonly design: Design;
  readonly seed: number;
  readonly l1: boolean;
  /** By position: a value, SOFT or UNLABELLED. */
  readonly labels: Int32Array;
  /** By parameter, and scaled: see `Features`. */
  readonly weights: Float64Array;
  /** By parameter, `RECORD` numbers each. */
  readonly records: Float64Array;
  /** By slot of the current batch: the gradient of the loss. */
  readonly residuals: Float64Array;
  /** By chunk: its loss at the last visit. */
  readonly losses: Float64Array;
  /** The Gibbs chains of sampled components: one is clamped to the labels, and one is free. */
  readonly clamped: Int32Array;
  readonly free: Int32Array;
  /** By position: a held-out sampled label's probability, averaged over `SWEEPS` sweeps. */
  readonly predicted: Float64Array;
  /** The current visit's settings, at the indexes `ORIGIN`, `TICK` and `SWEEPS`. */
  readonly now: Int32Array;
  /** By position, in a shard that has ghosts: 0, `WAITING` or `GHOST`. */
  readonly held?: Uint8Array;
}

/** A boundary variable that adds to the gradient but keeps its value in this round. */
export const WAITING = 1;
/** A variable that another shard samples. */
export const GHOST = 2;

/** The current batch's first slot. */
export const ORIGIN = 0;
/** Counts visits to batches, so that each has its own random numbers. */
export const TICK = 1;
export const SWEEPS = 2;

/** The job numbers that the kernel is called with. */
export const VISIT = 0;
export const VISIT_HELD_OUT = 1;
export const STEP_SINGLES = 2;
export const STEP_BLOCKS = 3;

// The fields of a parameter's record in `records`.
/** The sum of its last gradients in all batches. */
export const TOTAL = 0;
/** The sum of its squared gradients so far. */
export const SQUARES = 1;
/** 1 ÷ the number of training batches that it occurs in. */
export const SHARE = 2;
export const PENALTY = 3;
export const RATE = 4;
export const RECORD = 5;
