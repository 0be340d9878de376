import type { Range } from '#base/diagnostics';
import type { Column } from '#base/sql';
import type { Select } from '#language/ddlog';
import { digest } from '../digest.js';
import { relationTask } from '../names.js';
import { extractorsInto, storedColumns } from '../relations.js';
import type { Draft, TaskBase, TaskKind } from '../task-kind.js';
import { reasonTask } from './reason.js';
import { udfTask } from './udf.js';

/** Fills a relation from its rules and from the output of the calls that it `uses`. */
export interface DeriveTask extends TaskBase {
  readonly kind: 'derive';
  readonly relation: string;
  /** Absent for an undeclared head. */
  readonly columns?: readonly Column[];
  readonly rules: readonly Select[];
  readonly range: Range;
}

export const derive: TaskKind<DeriveTask, 'worker'> = {
  runsOn: 'worker',
  makes: 'relation',
  appFiles: () => 'none',
  /** One task for each function call, and then one that writes the table. */
  fill(app, relation) {
    const { name, rules, range } = relation;
    if (rules.length + relation.calls.length === 0) return undefined;
    const calls = relation.calls.map((call) => {
      const declaration = app.program.functions.find(({ name }) => name === call.function)!;
      return 'options' in call
        ? udfTask(app, relation, declaration, call)
        : reasonTask(app, relation, declaration, call);
    });
    const uses = calls.map((task) => task.name).sort();
    const columns = storedColumns(relation);
    const task: Draft<DeriveTask> = {
      kind: 'derive',
      name: relationTask(name),
      definition: {
        columns: digest(columns),
        rules: digest([rules.map(({ sql }) => sql).sort(), uses]),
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
    return [...new Map(calls.map((call) => [call.name, call])).values(), task];
  },
  queries: ({ rules }) => rules,
};
