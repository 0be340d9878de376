// Coordinate descent, as a program for a pool of threads. `assembly/parts/coordinate-descent.ts`
// defines the coordinates and their sum. In an epoch, each thread updates its share of the
// coordinates, in a new random order. The threads' changes are then added up, and scaled down if
// together they overshoot.
import { Random } from '#base/random';
import type { Kernel, Pool } from '#base/threads';
import { planShards, type Shard } from '../replication.js';
import type { Examples } from './examples.js';
import { Arena, loadKernels, type Lines } from './kernels.js';
import { LOSSES, type Loss } from './losses.js';
import { packLines } from './pack-lines.js';
import { identityOrder, type Solution, type Training } from './training.js';

const SHORTEST_MOVE = 2 ** -20;

interface Point {
  readonly coordinates: Float64Array;
  readonly sum: Float64Array;
}

export interface Descent {
  readonly loss: Loss;
  readonly rows: number;
  readonly columns: number;
  /** `l2` times the number of rows, because the objective here sums the losses, not averages. */
  readonly penalty: number;
  readonly epochs: number;
  readonly tolerance: number;
  readonly seed: number;
  readonly lines: Lines;
  readonly squares: Float64Array;
  readonly peaks: Float64Array;
  readonly order: Uint32Array;
  readonly point: Point;
  readonly visits: number;
  readonly replicas: readonly Point[];
  readonly shards: readonly (Shard & { readonly ownSum: Float64Array })[];
}

export function prepareDescent(examples: Examples, training: Training, tolerance: number): Descent {
  const { loss, l2, epochs, seed } = training;
  const { rows, columns } = examples.matrix;
  const arena = new Arena();
  const { lines, squares } = packLines(arena, examples, { by: loss === 'svm' ? 'row' : 'column' });
  const newPoint = (): Point => ({
    coordinates: arena.doubles(lines.count),
    sum: arena.doubles(lines.width),
  });
  const point = newPoint();
  if (loss === 'least-squares') point.sum.set(examples.labels.map((label) => -label));
  const peaks = arena.doubles(columns);
  peaks.set(examples.peaks);
  const plan = planShards(lines.count, training);
  const replicas = Array.from({ length: plan.replicas }, newPoint);
  return {
    ...{ loss, rows, columns, penalty: l2 * rows, epochs, tolerance, seed },
    ...{ lines, squares, peaks, point, replicas, visits: plan.visits },
    order: identityOrder(arena.integers(lines.count)),
    shards: plan.shards.map((shard) => ({
      ...shard,
      ownSum: shard.sharers > 1 ? arena.doubles(lines.width) : replicas[shard.replica].sum,
    })),
  };
}

export function createKernel(descent: Descent): Kernel {
  const kernels = loadKernels(descent.lines);
  return (chunk) => {
    const { replica, first, count, ownSum } = descent.shards[chunk];
    const { coordinates, sum } = descent.replicas[replica];
    kernels.descend(
      LOSSES[descent.loss].code,
      descent.order.byteOffset,
      first,
      count,
      coordinates.byteOffset,
      sum.byteOffset,
      ownSum.byteOffset,
      descent.squares.byteOffset,
      descent.peaks.byteOffset,
      descent.penalty,
    );
  };
}

function addUpChanges(change: Float64Array, from: Float64Array, to: Float64Array[]): void {
  change.fill(0);
  for (const each of to) for (let at = 0; at < from.length; at++) change[at] += each[at] - from[at];
}

function moveBy(values: Float64Array, change: Float64Array, move: number): void {
  for (let at = 0; at < values.length; at++) values[at] += move * change[at];
}

/** The sum of `term` over the first `count` of `values + move * change`. */
function sumOf(
  term: (value: number) => number,
  values: Float64Array,
  change: Float64Array,
  move: number,
  count = values.length,
): number {
  let sum = 0;
  for (let at = 0; at < count; at++) sum += term(values[at] + move * change[at]);
  return sum;
}

const halfSquare = LOSSES['least-squares'].of;
const itself = (value: number): number => value;

function objectiveAlong(
  { loss, penalty, point, rows }: Descent,
  change: Point,
  move: number,
): number {
  const ofCoordinates = (term: typeof itself): number =>
    sumOf(term, point.coordinates, change.coordinates, move);
  return loss === 'svm'
    ? penalty * (sumOf(halfSquare, point.sum, change.sum, move) - ofCoordinates(itself))
    : sumOf(LOSSES[loss].of, point.sum, change.sum, move, rows) +
        penalty * ofCoordinates(halfSquare);
}

/** A line search: halves the move while that lowers the objective, which is convex. */
function bestMove(descent: Descent, change: Point): { move: number; objective: number } {
  // A longer move could take the SVM's coordinates out of their bounds.
  let move = 1 / descent.visits;
  let objective = objectiveAlong(descent, change, move);
  while (descent.shards.length > 1 && move > SHORTEST_MOVE) {
    const shorter = objectiveAlong(descent, change, move / 2);
    if (!(shorter < objective)) break;
    [move, objective] = [move / 2, shorter];
  }
  return { move, objective };
}

export function lead(descent: Descent, pool: Pool<Descent>): Solution {
  const { loss, point, replicas, shards, tolerance } = descent;
  const run = pool.share(descent, shards.length);
  const kernels = loadKernels(descent.lines);
  const random = new Random(descent.seed);
  const weights = loss === 'svm' ? point.sum : point.coordinates;
  const change = { coordinates: point.coordinates.map(() => 0), sum: point.sum.map(() => 0) };
  const sums = new Set([...replicas.map(({ sum }) => sum), ...shards.map(({ ownSum }) => ownSum)]);

  /** The primal objective minus its lower bound, −dual: the most that is left to gain. */
  function dualityGap(dual: number): number {
    let primal = descent.penalty * sumOf(halfSquare, weights, change.sum, 0);
    for (let row = 0; row < descent.rows; row++) {
      primal += LOSSES.svm.of(kernels.dot(row, weights.byteOffset));
    }
    return primal + dual;
  }

  let last = objectiveAlong(descent, change, 0);
  // The tolerance is relative, so a perfect fit, whose objective is 0, needs a floor.
  const leastScale = 1e-9 * last;
  let epochs = 0;
  let converged = false;
  while (epochs < descent.epochs && !converged && Number.isFinite(last)) {
    random.shuffle(descent.order);
    for (const { coordinates } of replicas) coordinates.set(point.coordinates);
    for (const sum of sums) sum.set(point.sum);
    run(0, shards.length, 0);
    addUpChanges(
      change.coordinates,
      point.coordinates,
      replicas.map((each) => each.coordinates),
    );
    addUpChanges(
      change.sum,
      point.sum,
      shards.map((each) => each.ownSum),
    );
    const { move, objective } = bestMove(descent, change);
    moveBy(point.coordinates, change.coordinates, move);
    moveBy(point.sum, change.sum, move);
    pool.progress(++epochs, descent.epochs);
    const allowed = tolerance * Math.max(Math.abs(objective), leastScale);
    // Stop when as many epochs again, each gaining what this one did, would gain too little.
    converged = epochs * (last - objective) <= allowed;
    if (converged && loss === 'svm') converged = dualityGap(objective) <= allowed;
    last = objective;
  }
  return { weights: weights.slice(0, descent.columns), epochs, converged };
}
