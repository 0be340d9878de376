import { runMain } from '#base/terminal';
import { runWorker } from '#engine/fleet';
import { WorkerModule } from '#engine/worker';

runMain(() => runWorker(WorkerModule));
