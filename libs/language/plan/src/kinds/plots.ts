import { inferenceTable } from '#language/ddlog';
import { modelOf, type VariableRelation } from '../model.js';
import { calibrationTable, HOLDOUT_TABLE, PLOTS_TASK } from '../names.js';
import type { TaskBase, TaskKind } from '../task-kind.js';

/** Compares the probabilities with the held-out labels, in a table and a plot. */
export interface PlotsTask extends TaskBase {
  readonly kind: 'plots';
  readonly relations: readonly VariableRelation[];
}

export const plots: TaskKind<PlotsTask, 'worker'> = {
  runsOn: 'worker',
  makes: 'result',
  appFiles: () => 'none',
  plan({ program }) {
    const relations = modelOf(program)?.relations;
    if (!relations) return [];
    const names = relations.map(({ name }) => name);
    return [
      {
        kind: 'plots',
        name: PLOTS_TASK,
        definition: {},
        reads: [...names.map(inferenceTable), HOLDOUT_TABLE],
        writes: names.map(calibrationTable),
        uses: [],
        relations,
      },
    ];
  },
};
