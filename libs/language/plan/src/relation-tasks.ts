import type { Column } from '#base/sql';
import { LABEL_COLUMNS, type FunctionCall, type Relation } from '#language/ddlog';
import type { AppDescription } from './app-description.js';
import { digest } from './digest.js';
import { extractorsInto } from './extractor-tasks.js';
import { labelsTask } from './labels-task.js';
import { relationTask } from './names.js';
import { reasonTask } from './reason-task.js';
import type { Draft, UdfTask } from './task.js';

/** The columns of a relation's table, unless it is an undeclared head. */
export function storedColumns(relation: Relation): Column[] | undefined {
  if (!relation.declared) return undefined;
  const columns = relation.columns.map(({ name, type = 'text' }) => ({ name, type }));
  return relation.variable ? [...columns, ...LABEL_COLUMNS] : columns;
}

function sourceTask(app: AppDescription, relation: Relation): Draft {
  const table = { name: relation.name, columns: storedColumns(relation) ?? [] };
  const input = app.inputs.get(relation.name);
  const settings = app.settings.inputs.get(relation.name) ?? {};
  const base = {
    name: relationTask(relation.name),
    definition: {
      'its columns': digest(table.columns),
      'its settings': digest(settings),
      ...input?.files,
    },
    reads: [],
    writes: [relation.name],
    uses: [],
    needs: extractorsInto(app, relation.name),
    table,
  };
  return input?.kind === 'script'
    ? { ...base, kind: 'script', steps: [{ file: input.path }] }
    : { ...base, kind: 'load', source: input?.path, settings };
}

function callTask(app: AppDescription, relation: Relation, call: Relation['calls'][number]): Draft {
  const declaration = app.program.functions.find(({ name }) => name === call.function)!;
  // What a function returns is read in the types of the table that it goes to.
  const columns = storedColumns(relation);
  const outputs = declaration.returns.map(({ name, type }, i) => ({
    name,
    type: columns?.[i]?.type ?? type,
  }));
  return 'options' in call
    ? udfTask(app, relation, declaration.implementation as UdfTask['implementation'], call, outputs)
    : reasonTask(app, relation, declaration, call, outputs);
}

function udfTask(
  app: AppDescription,
  relation: Relation,
  implementation: UdfTask['implementation'],
  call: FunctionCall,
  outputs: readonly Column[],
): Draft<UdfTask> {
  const { program } = app;
  const name = call.function;
  const calls = program.relations.flatMap((target) =>
    target.calls
      .filter((other): other is FunctionCall => other.function === name)
      .map((other) => [target, other] as const),
  );
  const taskName = (target: Relation, { input }: FunctionCall): string =>
    `udf/${name}${calls.length > 1 ? `/${digest([target.name, input.sql]).slice(0, 6)}` : ''}`;
  // In DeepDive, this was the way to give one process all the rows.
  const options = {
    ...call.options,
    allRows: call.options.allRows || call.options.parallelism === 1,
  };
  const code = {
    'its declaration': digest([implementation, outputs, options.allRows, options.volatile]),
    ...app.udfFiles.get(name),
  };
  return {
    kind: 'udf',
    name: taskName(relation, call),
    definition: {
      'its rule': digest(call.input.sql),
      ...code,
      ...(options.skipBadRows && { '@skip_bad_rows': String(options.skipBadRows) }),
    },
    reads: call.input.reads,
    writes: [],
    uses: [],
    function: name,
    implementation,
    input: call.input,
    outputs,
    options,
    code: digest(code),
    siblings: Object.fromEntries(
      calls.map(([target, other]) => [taskName(target, other), digest(other.input.sql)]),
    ),
  };
}

/** The tasks that fill one relation: one for each function call, and one that writes the table. */
export function relationTasks(app: AppDescription, relation: Relation): Draft[] {
  const { name, rules, calls, range } = relation;
  const labels = labelsTask(app.program, relation, {
    name,
    columns: storedColumns(relation) ?? [],
  });
  if (labels) return [labels];
  if (rules.length + calls.length === 0) return [sourceTask(app, relation)];
  const udfs = calls.map((call) => callTask(app, relation, call));
  const uses = udfs.map((task) => task.name).sort();
  const columns = storedColumns(relation);
  const derive: Draft = {
    kind: 'derive',
    name: relationTask(name),
    definition: {
      'its columns': digest(columns),
      'its rules': digest([rules.map(({ sql }) => sql).sort(), uses]),
    },
    reads: [...new Set(rules.flatMap((rule) => rule.reads))],
    writes: [name],
    uses,
    needs: extractorsInto(app, name),
    relation: name,
    columns,
    rules,
    range,
  };
  // A call that is written twice runs once, and its rows count twice.
  return [...new Map(udfs.map((task) => [task.name, task])).values(), derive];
}
