import { locate, type Range } from '#base/diagnostics';
import type { Output } from '#http/api';
import { inferenceTable, type Select } from '#language/ddlog';
import type { Task } from '#language/plan';
import type { PlannedApp } from '#store/project';

/** Of the tables that a task writes, those that rules can read. */
export function relationsOf({ program }: PlannedApp, { writes }: Task): string[] {
  return writes.filter((table) =>
    program.relations.some(
      ({ name, variable }) => table === name || (variable && table === inferenceTable(name)),
    ),
  );
}

function queriesOf(task: Task): readonly Select[] {
  if (task.kind === 'derive') return task.rules;
  if (task.kind === 'udf') return [task.input];
  return task.kind === 'factors' ? [task.rule.factors] : [];
}

function programsOf(task: Task): string[] {
  if (task.kind === 'udf') return [task.implementation.command];
  if (task.kind === 'reason') return [task.path];
  if (task.kind === 'load') return task.source ? [task.source] : [];
  return task.kind === 'script'
    ? task.steps.map((step) => ('file' in step ? step.file : step.command))
    : [];
}

/** The statements of app.ddlog that a task follows from. */
function rangesOf({ program }: PlannedApp, task: Task): Range[] {
  const called = 'function' in task ? task.function : undefined;
  const written = program.relations.filter(
    ({ name, variable }) => task.writes.includes(name) || (task.kind === 'variables' && variable),
  );
  const calls =
    task.kind === 'reason'
      ? program.relations.flatMap(({ calls }) => calls).filter((call) => call.function === called)
      : written.flatMap(({ calls }) => calls);
  return [
    ...written,
    ...program.functions.filter(({ name }) => name === called),
    ...calls.map(({ input }) => input),
    ...queriesOf(task),
  ].map(({ range }) => range);
}

/** What a task does, in the user's own words and in SQL. */
export function describeTask(app: PlannedApp, task: Task): Omit<Output<'getTask'>, 'history'> {
  const { source } = app;
  const ranges = rangesOf(app, task).sort((a, b) => a.start - b.start || b.end - a.end);
  return {
    rules: ranges
      // An undeclared head lies inside its first rule, and a rule's alternatives share their text.
      .filter(({ end }, index) => ranges.slice(0, index).every((before) => before.end < end))
      .map(({ start, end }) => ({
        line: locate(source.text, start).line,
        text: source.text.slice(start, source.text[end] === '.' ? end + 1 : end),
      })),
    sql: queriesOf(task).map(({ sql }) => sql),
    files: programsOf(task),
  };
}
