export { InferenceWorkerModule } from './inference-worker.module.js';
