export { countShards, shardsNeeded, shareOfShards } from './count-shards.js';
export { cutGraph, listAllWeights, readAllWeights } from './cut-graph.js';
export { readShard } from './read-shard.js';
export {
  claimStep,
  createShardTable,
  dropShardTables,
  readShardPlan,
  resetShardTables,
  shardTable,
  stepsTaken,
  writeShardPlan,
} from './shard-tables.js';
export { TableStore } from './table-store.js';
