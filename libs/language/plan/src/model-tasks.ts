import {
  foldName,
  groundedTable,
  inferenceTable,
  variablesTable,
  type InferenceRule,
  type Program,
} from '#language/ddlog';
import type { AppDescription } from './app-description.js';
import { digest } from './digest.js';
import {
  calibrationTable,
  HOLDOUT_TABLE,
  INFER_TASK,
  LEARN_TASK,
  MAP_TASK,
  mapTable,
  OBSERVATION_TABLE,
  PLOTS_TASK,
  REUSED_WEIGHTS_TABLE,
  VARIABLES_TASK,
  WEIGHTS_TABLE,
} from './names.js';
import type { Draft, FactorsTask, Model, VariableRelation } from './task.js';

export function hasHardRules({ rules }: Model): boolean {
  return rules.some(({ rule }) => rule.weight.kind === 'hard');
}

/** Ids follow the order of names, so that reordering the program leaves the graph as it is. */
function byName<T extends { readonly name: string }>(items: readonly T[]): T[] {
  return items.toSorted((a, b) => (a.name < b.name ? -1 : 1));
}

function variableRelations(program: Program): VariableRelation[] {
  return byName(program.relations).flatMap(({ name, columns, variable }) => {
    const typed = columns.map(({ name, type = 'text' }) => ({ name, type }));
    return variable ? [{ name, columns: typed, ...variable }] : [];
  });
}

function factorsTask(rule: InferenceRule): Draft<FactorsTask> {
  const heads = rule.heads.map(({ relation }) =>
    (rule.byCategory ? variablesTable : groundedTable)(relation),
  );
  return {
    kind: 'factors',
    name: `ground/factors/${rule.name}`,
    definition: { 'its rule': digest(rule) },
    reads: [...new Set([...rule.factors.reads, ...heads])],
    writes: [],
    uses: [],
    rule,
  };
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

/** Grounding, learning, inference and calibration, for a program that has random variables. */
export function modelTasks(app: AppDescription): Draft[] {
  const relations = variableRelations(app.program);
  if (relations.length === 0) return [];
  const { calibration, learning, inference } = app.settings;
  const names = relations.map(({ name }) => name);
  const variables = [
    ...names.flatMap((name) => [groundedTable(name), variablesTable(name)]),
    HOLDOUT_TABLE,
    OBSERVATION_TABLE,
  ];
  const factors = byName(app.program.inferenceRules).map(factorsTask);
  const model = { relations, rules: factors.map(({ name, rule }) => ({ task: name, rule })) };
  const graph = factors.map(({ name }) => name);
  const solving = {
    definition: { 'the model': digest(model), sampler_args: digest(inference) },
    reads: variables,
    uses: [...graph, LEARN_TASK],
    model,
    settings: inference,
  };
  const taken = new Set(app.program.relations.map(({ name }) => name));
  return [
    {
      kind: 'variables',
      name: VARIABLES_TASK,
      definition: { 'the variables': digest(relations), 'the holdout': digest(calibration) },
      reads: [...new Set([...names, ...relationsNamedIn(app)])],
      writes: variables,
      uses: [],
      relations,
      calibration,
    },
    ...factors,
    {
      kind: 'learn',
      name: LEARN_TASK,
      definition: { 'the model': digest(model), sampler_args: digest(learning) },
      reads: [...variables, REUSED_WEIGHTS_TABLE],
      writes: [WEIGHTS_TABLE],
      uses: graph,
      model,
      settings: learning,
    },
    { ...solving, kind: 'infer', name: INFER_TASK, writes: names.map(inferenceTable) },
    // An app may have had a relation of that name all along.
    ...(names.some((name) => taken.has(mapTable(name)))
      ? []
      : [{ ...solving, kind: 'map' as const, name: MAP_TASK, writes: names.map(mapTable) }]),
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
}
