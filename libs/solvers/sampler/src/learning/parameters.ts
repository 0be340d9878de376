// Learning works on parameters: the weights that are not fixed and affect a label, renumbered.
//
// A table on one variable, whose weights nothing else uses, becomes a block: consecutive parameters
// that are read and updated together. A tagger with twenty features a word then needs twenty terms
// a word, whatever the number of tags. Any other table gets a term for each of its entries.
// Parameters outside blocks are called singles.
import { NO_WEIGHT, type FactorGraph } from '../factor-graph.js';
import { GrowingArray } from '#base/threads';

/** By table: whether it can be a block. */
function findBlocks({ weights, factors, tables, tableFactors }: FactorGraph): Uint8Array {
  const isBlock = new Uint8Array(tables.start.length - 1).fill(1);
  if (isBlock.length === 0) return isBlock;
  const SHARED = 2;
  const users = weights.fixed.map((fixed) => SHARED * fixed);
  for (let f = 0; f < factors.count; f++) users[factors.weight[f]] = SHARED;
  for (let entry = 0; entry < tables.weight.length; entry++) {
    const w = tables.weight[entry];
    if (w !== NO_WEIGHT && users[w] < SHARED) users[w]++;
  }
  for (let f = 0; f < tableFactors.count; f++) {
    if (tableFactors.second[f] >= 0) isBlock[tableFactors.table[f]] = 0;
  }
  for (let table = 0; table < isBlock.length; table++) {
    let filled = 0;
    for (let entry = tables.start[table]; entry < tables.start[table + 1]; entry++) {
      if (tables.weight[entry] === NO_WEIGHT) continue;
      if (users[tables.weight[entry]] === SHARED) isBlock[table] = 0;
      filled++;
    }
    if (3 * filled < tables.start[table + 1] - tables.start[table]) isBlock[table] = 0;
  }
  return isBlock;
}

export class Parameters {
  readonly isBlock: Uint8Array;
  /** By weight: its parameter, or -1. */
  readonly ofWeight: Int32Array;
  /** By table: its block's first parameter, or -1. */
  readonly ofTable: Int32Array;
  private readonly weightIds = new GrowingArray(Int32Array);

  constructor(private readonly graph: FactorGraph) {
    this.isBlock = findBlocks(graph);
    this.ofWeight = new Int32Array(graph.weights.count).fill(-1);
    this.ofTable = new Int32Array(this.isBlock.length).fill(-1);
  }

  /** By parameter: its weight, or NO_WEIGHT for a gap in a block. */
  get weights(): Int32Array {
    return this.weightIds.view();
  }

  addWeight(weight: number): void {
    if (weight !== NO_WEIGHT) this.ofWeight[weight] = this.weightIds.length;
    this.weightIds.push(weight);
  }

  addBlock(table: number): void {
    const { start, weight } = this.graph.tables;
    this.ofTable[table] = this.weightIds.length;
    for (let entry = start[table]; entry < start[table + 1]; entry++) this.addWeight(weight[entry]);
  }
}
