// AssemblyScript. `src/linear/kernels.ts` loads this, and has its types.
export { descend } from './parts/coordinate-descent';
export { dot, useLines } from './parts/lines';
export { denseSgd, sparseSgd } from './parts/sgd';
