export { infer, type Answer, type InferOptions } from './public.js';
export { DEFAULT_SAMPLES, SAMPLERS } from './settings.js';
export { runStep } from './step.js';
