import { inferenceTable } from '#language/ddlog';
import type { InferenceSettings } from '#solvers/sampler';
import type { AppDescription } from '../app-description.js';
import { digest } from '../digest.js';
import { modelOf, variableTables, type Model } from '../model.js';
import { INFER_TASK, LEARN_TASK } from '../names.js';
import type { Draft, TaskBase, TaskKind } from '../task-kind.js';

/** Infers each variable's probability. */
export interface InferTask extends TaskBase {
  readonly kind: 'infer';
  readonly model: Model;
  readonly settings: InferenceSettings;
}

export function inferTasks({
  program,
  settings: { inference },
}: AppDescription): Draft<InferTask>[] {
  const model = modelOf(program);
  if (!model) return [];
  return [
    {
      kind: 'infer',
      name: INFER_TASK,
      definition: { model: digest(model), sampler_args: digest(inference) },
      reads: variableTables(model),
      writes: model.relations.map(({ name }) => inferenceTable(name)),
      uses: [...model.rules.map(({ task }) => task), LEARN_TASK],
      verdictsOn: model.relations.map(({ name }) => name),
      model,
      settings: inference,
    },
  ];
}

export const infer: TaskKind<InferTask, 'inference-worker'> = {
  runsOn: 'inference-worker',
  makes: 'result',
  appFiles: () => 'none',
  plan: inferTasks,
};
