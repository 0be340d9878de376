import { MAP_TASK, mapTable } from '../names.js';
import type { TaskKind } from '../task-kind.js';
import { inferTasks, type InferTask } from './infer.js';

/** Finds the most likely world. */
export interface MapTask extends Omit<InferTask, 'kind'> {
  readonly kind: 'map';
}

export const map: TaskKind<MapTask, 'inference-worker'> = {
  runsOn: 'inference-worker',
  makes: 'result',
  appFiles: () => 'none',
  onDemand: true,
  plan: (app) =>
    inferTasks(app).flatMap((task) => {
      const writes = task.model.relations.map(({ name }) => mapTable(name));
      // An app written for DeepDive may have a relation of its own with such a name.
      const taken = app.program.relations.some(({ name }) => writes.includes(name));
      return taken ? [] : { ...task, kind: 'map', name: MAP_TASK, writes };
    }),
};
