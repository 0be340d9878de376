import { foldName, type Program, type Relation } from '#language/ddlog';
import { digest } from './digest.js';
import { relationTask } from './names.js';
import type { Draft, LabelsTask, Table } from './task.js';

/** Every saved label. It is a view that no task owns, so it is read in full and never set aside. */
export const LABELS_VIEW = 'dd_labels';

/** What the labels of a Mindtagger task are filed under, unless they are a relation's. */
export const taskSubject = (name: string): string => `task:${name}`;

/** The task of a relation that `@labels` marks. */
export function labelsTask(
  program: Program,
  relation: Relation,
  table: Table,
): Draft<LabelsTask> | undefined {
  const annotation = relation.annotations.find(({ name }) => name === 'labels');
  if (!annotation) return undefined;
  const { task, 0: labelled } = annotation.args;
  const subject = typeof task === 'string' ? taskSubject(task) : foldName(String(labelled));
  const keys = program.relations.find(({ name }) => name === subject)?.columns;
  return {
    kind: 'labels',
    name: relationTask(relation.name),
    definition: {
      'its declaration': digest([table.columns, subject, keys?.map(({ name }) => name)]),
    },
    reads: [LABELS_VIEW],
    writes: [relation.name],
    uses: [],
    table,
    subject,
    keys: keys?.map(({ name }) => name),
  };
}
