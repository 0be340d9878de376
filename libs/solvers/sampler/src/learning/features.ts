import { NO_WEIGHT, type FactorGraph } from '../factor-graph.js';
import type { Parameters } from './parameters.js';

/**
 * Statistics of each parameter's feature values, which make learning independent of their units.
 */
export interface Features {
  /** Their root mean square. Learning works on weight × scale, and on feature value ÷ scale. */
  readonly scale: Float64Array;
  /** How much the feature varies between variables: 1 for a rare one, 0 for a constant. */
  readonly spread: Float64Array;
  /** How many are not 0, and their mean ÷ scale. Shards use these to pool `scale` and `spread`. */
  readonly count: Float64Array;
  readonly mean: Float64Array;
}

/**
 * The layout of one key's statistics of its nonzero feature values. The sums are of value ÷
 * LARGEST.
 */
const [LARGEST, COUNT, SUM, SQUARES, MOMENTS] = [0, 1, 2, 3, 4];

/** Adds `count` values whose sum and sum of squares are given relative to `largest`. */
function include(
  moments: Float64Array,
  at: number,
  largest: number,
  count: number,
  sum: number,
  squares: number,
): void {
  // Kept relative so that no square overflows.
  if (largest > moments[at + LARGEST]) {
    const shrink = moments[at + LARGEST] / largest;
    moments[at + LARGEST] = largest;
    moments[at + SUM] *= shrink;
    moments[at + SQUARES] *= shrink * shrink;
  }
  const ratio = largest / moments[at + LARGEST];
  moments[at + COUNT] += count;
  moments[at + SUM] += sum * ratio;
  moments[at + SQUARES] += squares * ratio * ratio;
}

function tally(keys: number, keyOf: Uint32Array, values: Float64Array | Uint8Array): Float64Array {
  const moments = new Float64Array(MOMENTS * keys);
  for (let f = 0; f < values.length; f++) {
    const value = values[f];
    if (value !== 0)
      include(moments, MOMENTS * keyOf[f], Math.abs(value), 1, value < 0 ? -1 : 1, 1);
  }
  return moments;
}

export function describeFeatures(graph: FactorGraph, parameters: Parameters): Features {
  const { variables, weights, factors, tables, tableFactors } = graph;
  const { isBlock, ofTable, ofWeight, weights: weightIds } = parameters;
  const scale = new Float64Array(weightIds.length).fill(1);
  const spread = scale.slice();
  const [count, mean] = [new Float64Array(scale.length), new Float64Array(scale.length)];
  function describe(parameter: number, moments: Float64Array, at: number): void {
    const squares = moments[at + SQUARES];
    if (squares === 0) return;
    scale[parameter] = moments[at + LARGEST] * Math.sqrt(squares / moments[at + COUNT]);
    spread[parameter] = Math.max(0, 1 - moments[at + SUM] ** 2 / (variables.count * squares));
    count[parameter] = moments[at + COUNT];
    mean[parameter] = moments[at + SUM] / Math.sqrt(squares * moments[at + COUNT]);
  }

  const byWeight = tally(weights.count, factors.weight, factors.featureValue);
  const byTable = tally(isBlock.length, tableFactors.table, tableFactors.featureValue);
  const inBlock = new Uint8Array(weightIds.length);
  for (let table = 0, at = 0; table < isBlock.length; table++, at += MOMENTS) {
    const [largest, count, sum, squares] = byTable.subarray(at);
    for (let entry = tables.start[table], i = 0; entry < tables.start[table + 1]; entry++, i++) {
      const w = tables.weight[entry];
      if (ofTable[table] >= 0) {
        describe(ofTable[table] + i, byTable, at);
        inBlock[ofTable[table] + i] = 1;
      } else if (count > 0 && w !== NO_WEIGHT && ofWeight[w] >= 0) {
        include(byWeight, MOMENTS * w, largest, count, sum, squares);
      }
    }
  }
  for (let i = 0; i < weightIds.length; i++) {
    if (!inBlock[i]) describe(i, byWeight, MOMENTS * weightIds[i]);
  }
  return { scale, spread, count, mean };
}
