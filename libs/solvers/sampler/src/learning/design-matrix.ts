// The sparse design matrix X in θ = fixed + X · (scaled parameters). It is stored twice: by slot
// (rows), to compute potentials, and by batch and parameter (columns), to sum gradients. Either
// way, one thread computes each sum in a fixed order, so learning is repeatable without locks.
//
// Blocks (see `parameters.ts`) have a matrix of their own. There a term gives a block's first
// parameter and a variable's first slot, and stands for one consecutive pair for each category.
import { GrowingArray, sharedArray } from '#base/threads';
import { accumulate } from '../compile/groups.js';
import type { Layout } from '../compile/layout.js';
import { batchPosition, CHUNK_SIZE } from '../compile/schedule.js';
import { forEachTerm } from '../compile/terms.js';
import { describeFeatures, type Features } from './features.js';
import { Parameters } from './parameters.js';

export interface Rows {
  /** By slot: its first term. */
  readonly start: Int32Array;
  readonly parameter: Int32Array;
  readonly coefficient: Float32Array;
}

/** A column is the terms of one parameter, or one block, in one batch. */
export interface Columns {
  /** By batch: its first chunk of columns. */
  readonly batchStart: Int32Array;
  readonly chunkStart: Int32Array;
  readonly parameter: Int32Array;
  /** Where the column's gradients start in `remembered`. It has one for each of its parameters. */
  readonly memoryStart: Int32Array;
  /** The gradients at each column's last visit, which SAGA needs: see `step.ts`. */
  readonly remembered: Float32Array;
  readonly start: Int32Array;
  /** By term: its slot, counted from the batch's first slot. */
  readonly slot: Int32Array;
  readonly coefficient: Float32Array;
}

export interface Matrix {
  readonly rows: Rows;
  readonly columns: Columns;
}

export interface Design {
  /** By batch: its first slot. */
  readonly origin: Int32Array;
  /** By slot: the potential from fixed weights. */
  readonly fixed: Float64Array;
  readonly singles: Matrix;
  readonly blocks: Matrix;
}

/**
 * `start` has row r's length at r + 2. Filling the rows then advances `start[r + 1]` from row r's
 * start to its end, which leaves the usual offsets.
 */
function emptyRows(start: Int32Array): Rows {
  const parameter = sharedArray(Int32Array, accumulate(start));
  const coefficient = sharedArray(Float32Array, parameter.length);
  return { start: start.subarray(0, -1), parameter, coefficient };
}

function countSingles(layout: Layout, parameters: Parameters, fixed: Float64Array): Rows {
  const { weights } = layout.graph;
  const start = sharedArray(Int32Array, fixed.length + 2);
  forEachTerm(
    layout,
    ({ count, slot, weight, coefficient }) => {
      for (let i = 0; i < count; i++) {
        const w = weight[i];
        if (weights.fixed[w]) fixed[slot[i]] += weights.initial[w] * coefficient[i];
        else {
          start[slot[i] + 2]++;
          if (parameters.ofWeight[w] < 0) parameters.addWeight(w);
        }
      }
    },
    parameters.isBlock,
  );
  return emptyRows(start);
}

function fillSingles(
  layout: Layout,
  parameters: Parameters,
  rows: Rows,
  scale: Float64Array,
): void {
  forEachTerm(
    layout,
    ({ count, slot, weight, coefficient }) => {
      for (let i = 0; i < count; i++) {
        const parameter = parameters.ofWeight[weight[i]];
        if (parameter < 0) continue;
        const at = rows.start[slot[i] + 1]++;
        rows.parameter[at] = parameter;
        rows.coefficient[at] = coefficient[i] / scale[parameter];
      }
    },
    parameters.isBlock,
  );
}

/** A table factor's first slot, or -1 if its table is not a block or its variable is left out. */
function blockSlot(layout: Layout, { isBlock }: Parameters, factor: number): number {
  const { table, first } = layout.graph.tableFactors;
  const p = layout.position[first[factor]];
  return isBlock[table[factor]] && p < layout.values.length ? layout.slotStart[p] : -1;
}

function countBlocks(layout: Layout, parameters: Parameters, slots: number): Rows {
  const { count, table } = layout.graph.tableFactors;
  const start = sharedArray(Int32Array, slots + 2);
  for (let factor = 0; factor < count; factor++) {
    const slot = blockSlot(layout, parameters, factor);
    if (slot < 0) continue;
    start[slot + 2]++;
    if (parameters.ofTable[table[factor]] < 0) parameters.addBlock(table[factor]);
  }
  return emptyRows(start);
}

function fillBlocks(layout: Layout, parameters: Parameters, rows: Rows, scale: Float64Array): void {
  const { count, table, featureValue } = layout.graph.tableFactors;
  for (let factor = 0; factor < count; factor++) {
    const slot = blockSlot(layout, parameters, factor);
    if (slot < 0) continue;
    const at = rows.start[slot + 1]++;
    rows.parameter[at] = parameters.ofTable[table[factor]];
    rows.coefficient[at] = featureValue[factor] / scale[rows.parameter[at]];
  }
}

/** By a block's first parameter: the block's number of parameters. */
function blockWidths({ graph }: Layout, { ofTable, weights }: Parameters): Int32Array {
  const { start } = graph.tables;
  const widths = new Int32Array(weights.length);
  ofTable.forEach((first, table) => {
    if (first >= 0) widths[first] = start[table + 1] - start[table];
  });
  return widths;
}

class Transposer {
  readonly chunkStart = new GrowingArray(Int32Array);
  readonly slot: Int32Array;
  readonly coefficient: Float32Array;
  // Sized for one column per term, the most possible. Pages that are never touched cost nothing.
  readonly parameter: Int32Array;
  readonly start: Int32Array;
  readonly memoryStart: Int32Array;
  columns = 0;
  /** By parameter: first its count of terms in the batch, then where the next of them goes. */
  private readonly cursor: Int32Array;

  constructor(
    private readonly rows: Rows,
    parameters: number,
    private readonly widths?: Int32Array,
  ) {
    const terms = rows.parameter.length;
    this.slot = sharedArray(Int32Array, terms);
    this.coefficient = sharedArray(Float32Array, terms);
    this.parameter = sharedArray(Int32Array, terms);
    this.start = sharedArray(Int32Array, terms + 1);
    this.memoryStart = sharedArray(Int32Array, terms + 1);
    this.cursor = new Int32Array(parameters);
  }

  addBatch(origin: number, end: number): void {
    const { rows, cursor, parameter, start } = this;
    const first = this.columns;
    for (let term = rows.start[origin]; term < rows.start[end]; term++) {
      if (cursor[rows.parameter[term]]++ === 0) parameter[this.columns++] = rows.parameter[term];
    }
    parameter.subarray(first, this.columns).sort();
    for (let column = first, work = CHUNK_SIZE; column < this.columns; column++) {
      if (work >= CHUNK_SIZE) {
        this.chunkStart.push(column);
        work = 0;
      }
      const terms = cursor[parameter[column]];
      const width = (this.memoryStart[column + 1] = this.widths?.[parameter[column]] ?? 1);
      start[column + 1] = (cursor[parameter[column]] = start[column]) + terms;
      work += (terms + 1) * width;
    }
    for (let s = origin; s < end; s++) {
      for (let term = rows.start[s]; term < rows.start[s + 1]; term++) {
        const at = cursor[rows.parameter[term]]++;
        this.slot[at] = s - origin;
        this.coefficient[at] = rows.coefficient[term];
      }
    }
    for (let column = first; column < this.columns; column++) cursor[parameter[column]] = 0;
  }
}

function transpose(rows: Rows, origin: Int32Array, count: number, widths?: Int32Array): Matrix {
  const built = new Transposer(rows, count, widths);
  const batchStart = sharedArray(Int32Array, origin.length);
  for (let batch = 0; batch + 1 < origin.length; batch++) {
    built.addBatch(origin[batch], origin[batch + 1]);
    batchStart[batch + 1] = built.chunkStart.length;
  }
  built.chunkStart.push(built.columns);
  const memoryStart = built.memoryStart.subarray(0, built.columns + 1);
  const columns = {
    batchStart,
    chunkStart: built.chunkStart.view(),
    parameter: built.parameter.subarray(0, built.columns),
    memoryStart,
    remembered: sharedArray(Float32Array, accumulate(memoryStart)),
    start: built.start.subarray(0, built.columns + 1),
    slot: built.slot,
    coefficient: built.coefficient,
  };
  return { rows, columns };
}

export function buildDesign(layout: Layout): {
  design: Design;
  parameters: Parameters;
  features: Features;
} {
  const parameters = new Parameters(layout.graph);
  const fixed = sharedArray(Float64Array, layout.slotStart[layout.variable.length]);
  const singleRows = countSingles(layout, parameters, fixed);
  const blockRows = countBlocks(layout, parameters, fixed.length);
  const features = describeFeatures(layout.graph, parameters);
  fillSingles(layout, parameters, singleRows, features.scale);
  fillBlocks(layout, parameters, blockRows, features.scale);

  const origin = sharedArray(Int32Array, layout.batchStart.length);
  origin.set(origin.map((_, batch) => layout.slotStart[batchPosition(layout, batch)]));
  const count = parameters.weights.length;
  const singles = transpose(singleRows, origin, count);
  const blocks = transpose(blockRows, origin, count, blockWidths(layout, parameters));
  return { design: { origin, fixed, singles, blocks }, parameters, features };
}
