import { locate, type Range } from '#base/diagnostics';
import type { Output } from '#http/api';
import { inferenceTable } from '#language/ddlog';
import { kindOf, type Task } from '#language/plan';
import type { PlannedApp } from '#store/project';

/** Of the tables that a task writes, those that rules can read. */
export function relationsOf({ program }: PlannedApp, { writes }: Task): string[] {
  return writes.filter((table) =>
    program.relations.some(
      ({ name, variable }) => table === name || (variable && table === inferenceTable(name)),
    ),
  );
}

/** The statements of app.ddlog that a task follows from. */
function rangesOf({ program }: PlannedApp, task: Task): Range[] {
  const kind = kindOf(task);
  const written = program.relations.filter(({ name }) => task.writes.includes(name));
  const calls = written.flatMap(({ calls }) => calls.map(({ input }) => input));
  return [
    ...[...written, ...calls, ...(kind.queries?.(task) ?? [])].map(({ range }) => range),
    ...(kind.statements?.(task, program) ?? []),
  ];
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
    sql:
      kindOf(task)
        .queries?.(task)
        .map(({ sql }) => sql) ?? [],
    files: kindOf(task).programs?.(task) ?? [],
  };
}
