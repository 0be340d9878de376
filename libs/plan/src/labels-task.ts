import { foldName, type Program, type Relation } from '#ddlog';
import { didYouMean, UserError } from '#diagnostics';
import { digest } from './digest.js';
import { relationTask } from './names.js';
import type { Draft, LabelsTask, Table } from './task.js';

/** Every saved label. It is a view that no task owns, so it is read in full and never set aside. */
export const LABELS_VIEW = 'dd_labels';

/** What a relation can read of a label, beside the key of the fact. */
export const LABEL_FIELDS = ['label', 'tags', 'note', 'marks'] as const;

/** What the labels of a Mindtagger task are filed under, unless they are a relation's. */
export const taskSubject = (name: string): string => `task:${name}`;

function subjectOf(program: Program, relation: Relation, args: Record<string, unknown>): string {
  const refusal = (problem: string, hint: string): UserError =>
    new UserError(`app.ddlog: the \`@labels\` of ${relation.spelling} ${problem}`, { hint });
  if (relation.rules.length + relation.calls.length > 0 || relation.variable) {
    throw refusal(
      'must be all that fills it',
      'put it on a plain relation that no rule adds to, and have a rule read that',
    );
  }
  if (typeof args.task === 'string') return taskSubject(args.task);
  const variables = program.relations.filter(({ variable }) => variable);
  const names = variables.map(({ name }) => name);
  if (typeof args[0] !== 'string') {
    throw refusal('names no relation', `write \`@labels("${names[0] ?? 'has_spouse'}")\``);
  }
  const name = foldName(args[0]);
  const keys = variables.find((each) => each.name === name)?.columns.map(({ name }) => name);
  if (!keys) {
    throw refusal(
      `names ${args[0]}, which is no relation of random variables`,
      didYouMean(name, names) ?? `for a Mindtagger task, write \`@labels(task="${args[0]}")\``,
    );
  }
  const known = [
    ...keys,
    ...LABEL_FIELDS.map((each) => (keys.includes(each) ? `dd_${each}` : each)),
  ];
  const stray = relation.columns.find(
    ({ name }) => !known.includes(name) && !LABEL_FIELDS.some((each) => name === `dd_${each}`),
  );
  if (!stray) return name;
  throw refusal(`cannot fill its column ${stray.name}`, `the columns are ${known.join(', ')}`);
}

/** The task of a relation that `@labels` marks. */
export function labelsTask(
  program: Program,
  relation: Relation,
  table: Table,
): Draft<LabelsTask> | undefined {
  const annotation = relation.annotations.find(({ name }) => name === 'labels');
  if (!annotation) return undefined;
  const subject = subjectOf(program, relation, annotation.args);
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
