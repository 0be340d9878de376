import type { Range } from '#base/diagnostics';
import { statementsOf, type StatementOf, type SyntaxTree } from '../syntax/syntax-tree.js';
import { foldName } from '../names.js';
import { findAnnotation, literalValue } from './annotations.js';
import type { Context } from './scope.js';

/** What a relation can read of a saved label, beside the key of the fact. */
export const LABEL_FIELDS = ['label', 'tags', 'note', 'marks'] as const;

function checkRelation(
  { annotations, columns, variable }: StatementOf<'relation'>,
  hasRules: boolean,
  { schema, report }: Context,
): void {
  const annotation = findAnnotation(annotations, 'labels');
  if (!annotation) return;
  const refuse = (range: Range, problem: string, hint: string): void =>
    report.error('bad-labels', range, `\`@labels\` ${problem}`, hint);
  if (hasRules || variable) {
    const hint = 'put it on a plain relation that no rule adds to, and have a rule read that';
    return refuse(annotation.range, 'must be all that fills its relation', hint);
  }
  const { args } = annotation;
  const [task, subject] = [
    args.find(({ name }) => name === 'task'),
    args[0]?.name ? undefined : args[0],
  ].map((argument) => argument && literalValue(argument.value));
  if (typeof task === 'string') return;
  const variables = [...schema.variableSpellings()];
  if (typeof subject !== 'string') {
    const hint = `write \`@labels("${variables[0] ?? 'has_spouse'}")\``;
    return refuse(annotation.range, 'names no relation', hint);
  }
  const table = schema.find(subject);
  if (!table && schema.isDamaged(subject)) return;
  if (!table?.variable) {
    return refuse(
      args[0].value.range,
      `names ${subject}, which is no relation of random variables`,
      report.suggest(subject, variables) ??
        `for a Mindtagger task, write \`@labels(task="${subject}")\``,
    );
  }
  const keys = table.columns.map(({ name }) => name);
  const known = [
    ...keys,
    ...LABEL_FIELDS.map((each) => (keys.includes(each) ? `dd_${each}` : each)),
  ];
  const fillable = new Set([...known, ...LABEL_FIELDS.map((each) => `dd_${each}`)]);
  for (const { name } of columns) {
    if (fillable.has(foldName(name.text))) continue;
    refuse(name.range, `cannot fill \`${name.text}\``, `the columns are ${known.join(', ')}`);
  }
}

/** Checks the relations that `@labels` fills. */
export function checkSavedLabels(tree: SyntaxTree, context: Context): void {
  const targets = [
    ...statementsOf(tree, 'rule').map(({ head }) => head.name),
    ...statementsOf(tree, 'call').map(({ target }) => target),
  ];
  const filled = new Set(targets.map(({ text }) => foldName(text)));
  for (const relation of statementsOf(tree, 'relation')) {
    checkRelation(relation, filled.has(foldName(relation.name.text)), context);
  }
}
