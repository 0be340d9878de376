import { foldName, inferenceTable } from '#language/ddlog';
import type { AppDescription, Calibration } from '../app-description.js';
import { digest } from '../digest.js';
import { modelOf, variableTables, type VariableRelation } from '../model.js';
import { VARIABLES_TASK } from '../names.js';
import type { TaskBase, TaskKind } from '../task-kind.js';

/** Gives each random variable its id, and chooses the holdout. */
export interface VariablesTask extends TaskBase {
  readonly kind: 'variables';
  readonly relations: readonly VariableRelation[];
  readonly calibration: Calibration;
}

/** The relations that the holdout and observation queries seem to read. */
function relationsNamedIn({ program, settings }: AppDescription): string[] {
  const { holdoutQuery = '', observationQuery = '' } = settings.calibration;
  const queries = foldName(`${holdoutQuery} ${observationQuery}`);
  const words = new Set(queries.match(/[\p{L}\p{M}\p{N}_$]+/gu));
  const afterInference = new Set(
    program.relations.flatMap(({ name, variable }) => (variable ? [inferenceTable(name)] : [])),
  );
  for (const { name, rules, calls } of program.relations) {
    const reads = [...rules, ...calls.map((call) => call.input)].flatMap((rule) => rule.reads);
    if (reads.some((table) => afterInference.has(table))) afterInference.add(name);
  }
  return program.relations
    .map(({ name }) => name)
    .filter((name) => words.has(name) && !afterInference.has(name));
}

export const variables: TaskKind<VariablesTask, 'worker'> = {
  runsOn: 'worker',
  makes: 'result',
  appFiles: () => 'none',
  plan(app) {
    const model = modelOf(app.program);
    if (!model) return [];
    const [{ relations }, { calibration }] = [model, app.settings];
    return [
      {
        kind: 'variables',
        name: VARIABLES_TASK,
        definition: { variables: digest(relations), holdout: digest(calibration) },
        reads: [...new Set([...relations.map(({ name }) => name), ...relationsNamedIn(app)])],
        writes: variableTables(model),
        uses: [],
        relations,
        calibration,
      },
    ];
  },
  statements: (_, { relations }) =>
    relations
      .filter(({ variable }) => variable)
      .flatMap(({ range, calls }) => [range, ...calls.map(({ input }) => input.range)]),
};
