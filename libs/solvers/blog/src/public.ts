// What other packages import as `deepdive-ts/blog`.
export type { ProgramFile } from '#solvers/reasoning';
export type { Answer } from './answers.js';
export { infer, type Inference, type InferOptions } from './infer.js';
export type { Sampler } from './settings.js';
