export { FunctionPool } from './function-pool.js';
export { runPool, type PoolControl } from './run-pool.js';
export { GrowingArray } from './growing-array.js';
export { sharedArray, type ArrayType, type NumberArray } from './shared-array.js';
export { soloPool, type Kernel, type Pool, type RunChunks } from './pool.js';
export { startSpareThread } from './spare-thread.js';
export { releaseSharedArrays } from './release-shared-arrays.js';
