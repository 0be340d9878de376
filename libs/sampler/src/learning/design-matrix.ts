// The sparse matrix X in θ = fixed + X · (scaled weights), kept twice: by slot, to compute
// potentials, and by batch and weight, to sum gradients. Either way each sum belongs to one thread
// and has one order, which is what makes learning repeatable without locks.
import { sharedArray } from '#threads';
import { accumulate } from '../compile/groups.js';
import type { Layout } from '../compile/layout.js';
import { batchPosition, CHUNK_SIZE } from '../compile/schedule.js';
import { forEachTerm } from '../compile/terms.js';
import { GrowingArray } from '../growing-array.js';

export interface Rows {
  /** By slot: the potential from fixed weights. */
  readonly fixed: Float64Array;
  readonly start: Int32Array;
  readonly weight: Int32Array;
  readonly coefficient: Float32Array;
}

/** A column is the terms of one weight in one batch. */
export interface Columns {
  /** By batch: its first slot. */
  readonly origin: Int32Array;
  /** By batch: its first chunk of columns. */
  readonly batchStart: Int32Array;
  readonly chunkStart: Int32Array;
  readonly weight: Int32Array;
  readonly start: Int32Array;
  /** Counted from the batch's origin. */
  readonly slot: Int32Array;
  readonly coefficient: Float32Array;
}

export function buildRows(layout: Layout, scale: Float64Array): Rows {
  const { weights, factors } = layout.graph;
  const slots = layout.slotStart[layout.variable.length];
  const fixed = sharedArray(Float64Array, slots);
  const start = sharedArray(Int32Array, slots + 1);
  forEachTerm(layout, (slot, factor, times) => {
    const w = factors.weight[factor];
    if (weights.fixed[w]) fixed[slot] += weights.initial[w] * factors.featureValue[factor] * times;
    else start[slot + 1]++;
  });
  const weight = sharedArray(Int32Array, accumulate(start));
  const coefficient = sharedArray(Float32Array, weight.length);
  const next = start.slice();
  forEachTerm(layout, (slot, factor, times) => {
    const w = factors.weight[factor];
    if (weights.fixed[w]) return;
    weight[next[slot]] = w;
    coefficient[next[slot]++] = (factors.featureValue[factor] / scale[w]) * times;
  });
  return { fixed, start, weight, coefficient };
}

export function buildColumns(layout: Layout, rows: Rows): Columns {
  const origin = sharedArray(Int32Array, layout.batchStart.length);
  origin.set(origin.map((_, batch) => layout.slotStart[batchPosition(layout, batch)]));
  const batchStart = sharedArray(Int32Array, origin.length);
  const chunkStart = new GrowingArray(Int32Array);
  const weight = new GrowingArray(Int32Array);
  const start = new GrowingArray(Int32Array);
  const slot = sharedArray(Int32Array, rows.weight.length);
  const coefficient = sharedArray(Float32Array, slot.length);
  // By weight: first its count of terms in the batch, then where the next of them goes.
  const cursor = new Int32Array(layout.graph.weights.count);
  const found = cursor.slice();

  for (let batch = 0; batch + 1 < origin.length; batch++) {
    const firstTerm = rows.start[origin[batch]];
    let count = 0;
    for (let term = firstTerm; term < rows.start[origin[batch + 1]]; term++) {
      if (cursor[rows.weight[term]]++ === 0) found[count++] = rows.weight[term];
    }
    const used = found.subarray(0, count).sort();
    const firstColumn = weight.extend(count);
    weight.items.set(used, firstColumn);
    start.extend(count);
    for (let i = 0, at = firstTerm, chunkEnd = at; i < count; i++) {
      if (at >= chunkEnd) {
        chunkStart.push(firstColumn + i);
        chunkEnd = at + CHUNK_SIZE;
      }
      const terms = cursor[used[i]];
      start.items[firstColumn + i] = cursor[used[i]] = at;
      at += terms;
    }
    batchStart[batch + 1] = chunkStart.length;
    for (let s = origin[batch]; s < origin[batch + 1]; s++) {
      for (let term = rows.start[s]; term < rows.start[s + 1]; term++) {
        const at = cursor[rows.weight[term]]++;
        slot[at] = s - origin[batch];
        coefficient[at] = rows.coefficient[term];
      }
    }
    for (let i = 0; i < count; i++) cursor[used[i]] = 0;
  }
  chunkStart.push(weight.length);
  start.push(slot.length);
  return {
    origin,
    batchStart,
    chunkStart: chunkStart.view(),
    weight: weight.view(),
    start: start.view(),
    slot,
    coefficient,
  };
}
