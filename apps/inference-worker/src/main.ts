import { runMain } from '#base/terminal';
import { runWorker } from '#engine/fleet';
import { InferenceWorkerModule } from '#engine/inference-worker';

runMain(() => runWorker(InferenceWorkerModule));
