import type { Range } from '#base/diagnostics';
import type { Column } from '#base/sql';
import type { Select } from '#language/ddlog';
import { callTasks } from '../call-tasks.js';
import { digest } from '../digest.js';
import { relationTask } from '../names.js';
import { extractorsInto, storedColumns } from '../relations.js';
import type { TaskBase, TaskKind } from '../task-kind.js';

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
  fill(app, relation) {
    const { name, rules, range } = relation;
    if (rules.length + relation.calls.length === 0) return undefined;
    const uses = callTasks(app, relation)
      .map((task) => task.name)
      .sort();
    const columns = storedColumns(relation);
    return {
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
  },
  queries: ({ rules }) => rules,
};
