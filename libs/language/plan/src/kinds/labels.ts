import { foldName } from '#language/ddlog';
import { digest } from '../digest.js';
import { LABELS_VIEW, relationTask, taskSubject } from '../names.js';
import { tableOf } from '../relations.js';
import type { Table, TaskBase, TaskKind } from '../task-kind.js';

/** Fills a relation that `@labels` marks from the saved labels. */
export interface LabelsTask extends TaskBase {
  readonly kind: 'labels';
  readonly table: Table;
  /** What the labels are filed under; if that is a relation, its columns. */
  readonly subject: string;
  readonly keys?: readonly string[];
}

export const labels: TaskKind<LabelsTask, 'worker'> = {
  runsOn: 'worker',
  makes: 'relation',
  appFiles: () => 'none',
  fill({ program }, relation) {
    const annotation = relation.annotations.find(({ name }) => name === 'labels');
    if (!annotation) return undefined;
    const { task, 0: labelled } = annotation.args;
    const subject = typeof task === 'string' ? taskSubject(task) : foldName(String(labelled));
    const keys = program.relations
      .find(({ name }) => name === subject)
      ?.columns.map(({ name }) => name);
    const table = tableOf(relation);
    return {
      kind: 'labels',
      name: relationTask(relation.name),
      definition: { declaration: digest([table.columns, subject, keys]) },
      reads: [LABELS_VIEW],
      writes: [relation.name],
      uses: [],
      table,
      subject,
      keys,
    };
  },
};
