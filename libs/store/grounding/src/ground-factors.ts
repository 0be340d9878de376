import { forRule, queryColumns, type Connection } from '#base/database';
import type { InferenceRule } from '#language/ddlog';
import type { FactorsTask } from '#language/plan';
import { deriveRows, quoted, type InputChanges, type Written } from '#store/incremental';

/** A rule's factors, with the columns that `InferenceRule.factors` describes. */
export const factorsTable = (task: string): string => quoted({ outputOf: task });

export const variableColumns = ({ heads }: InferenceRule): string[] =>
  heads.map((_, head) => `variable_${head}`);

/**
 * The factors table's columns for its weight's parameters. Those that depend on a category have
 * none.
 */
export function parameterColumns({ weight, byCategory }: InferenceRule): string[] {
  const count = weight.kind === 'learned' ? weight.parameters : 0;
  return Array.from({ length: count }, (_, index) =>
    byCategory?.[index] ? [] : `parameter_${index}`,
  ).flat();
}

/** SQL for the array of a factor's parameters, which identify its weight within its rule. */
export const parametersOf = (rule: InferenceRule): string =>
  `ARRAY[${parameterColumns(rule).join(', ')}]::text[] COLLATE "C"`;

export function groundFactors(
  db: Connection,
  { name, rule }: FactorsTask,
  changes: InputChanges | undefined,
): Promise<Written> {
  return forRule(rule.factors.range, async () => {
    const target = { name: { outputOf: name }, columns: await queryColumns(db, rule.factors.sql) };
    return deriveRows(db, target, { name, rules: [rule.factors], uses: [] }, changes);
  });
}
