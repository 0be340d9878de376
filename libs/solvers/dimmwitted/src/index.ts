// The DimmWitted library, which programs import as `deepdive-ts/dimmwitted`.
export type { Engine, Handle } from './engine/engine.js';
export { open } from './engine/open.js';
export type { SparseVector } from './engine/sweep.js';
export type { Loss } from './linear/losses.js';
export { predict, type LinearModel } from './linear/predict.js';
export { train, type TrainedModel, type TrainOptions } from './linear/train.js';
export type { DenseMatrix, Matrix, SparseMatrix } from './matrix.js';
export { readLibsvm } from './read-libsvm.js';
export type { Replication } from './replication.js';
