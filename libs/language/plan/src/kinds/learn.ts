import type { LearningSettings } from '#solvers/sampler';
import { digest } from '../digest.js';
import { modelOf, variableTables, votedRelations, type Model } from '../model.js';
import { LEARN_TASK, REUSED_WEIGHTS_TABLE, WEIGHTS_TABLE } from '../names.js';
import type { TaskBase, TaskKind } from '../task-kind.js';

/** Learns the weights, or takes the kept ones. */
export interface LearnTask extends TaskBase {
  readonly kind: 'learn';
  readonly model: Model;
  readonly settings: LearningSettings;
}

export const learn: TaskKind<LearnTask, 'inference-worker'> = {
  runsOn: 'inference-worker',
  makes: 'result',
  appFiles: () => 'none',
  plan({ program, settings: { learning } }) {
    const model = modelOf(program);
    if (!model) return [];
    return [
      {
        kind: 'learn',
        name: LEARN_TASK,
        definition: { model: digest(model), sampler_args: digest(learning) },
        reads: [
          ...variableTables(model),
          REUSED_WEIGHTS_TABLE,
          ...new Set(model.rules.flatMap(({ rule }) => rule.votes?.relation ?? [])),
        ],
        writes: [WEIGHTS_TABLE],
        uses: model.rules.map(({ task }) => task),
        verdictsOn: votedRelations(model).map(({ name }) => name),
        model,
        settings: learning,
      },
    ];
  },
};
