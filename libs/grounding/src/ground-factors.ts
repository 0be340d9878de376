import { forRule, select, type Connection } from '#database';
import type { InferenceRule } from '#ddlog';
import { SourceError } from '#diagnostics';
import { createWorkTable, scanDigest, workTable } from '#incremental';
import { digest, type FactorsTask } from '#plan';

/** A rule's factors: its `atomColumns`, then `weight` and `feature_value`. */
export const factorsTable = (task: string): string => workTable(task, 'factors');

/** A rule's weights: `weight`, a dense id within the rule, and the `parameters` that it is for. */
export const weightsTable = (task: string): string => workTable(task, 'weights');

/** Each head's variable and then, for a categorical rule, each head's category. */
export function atomColumns({ heads, function: factorFunction }: InferenceRule): string[] {
  const columns = factorFunction === 'and-categorical' ? ['variable', 'value'] : ['variable'];
  return columns.flatMap((column) => heads.map((_, head) => `${column}_${head}`));
}

async function refuseNonFiniteValues(db: Connection, { name, rule }: FactorsTask): Promise<void> {
  const [bad] = await select<{ value: string }>(
    db,
    `SELECT feature_value::text AS value FROM ${factorsTable(name)}
     WHERE feature_value IN ('NaN', 'Infinity', '-Infinity') LIMIT 1`,
  );
  if (!bad) return;
  throw new SourceError(`a feature value is ${bad.value}`, rule.factors.range, {
    hint: 'leave such rows out with a condition in the body',
  });
}

export async function groundFactors(
  db: Connection,
  task: FactorsTask,
): Promise<{ factors: number; weights: number; output: string }> {
  const { name, rule } = task;
  const count = rule.weight.kind === 'learned' ? rule.weight.parameters : 0;
  const parameters = Array.from({ length: count }, (_, index) => `parameter_${index}`);
  const atoms = atomColumns(rule).join(', ');
  await forRule(rule.factors.range, () =>
    db.query(`
      CREATE TEMP TABLE dd_grounded ON COMMIT DROP AS
      SELECT ${atoms}, ARRAY[${parameters.join(', ')}]::text[] COLLATE "C" AS parameters, feature_value
      FROM (\n${rule.factors.sql}\n) AS factor
      WHERE feature_value IS NOT NULL;
      ANALYZE dd_grounded`),
  );
  const weights = await createWorkTable(
    db,
    name,
    'weights',
    `AS SELECT (row_number() OVER (ORDER BY parameters) - 1)::int AS weight, parameters
     FROM (SELECT DISTINCT parameters FROM dd_grounded) AS used`,
  );
  await db.query(`ANALYZE ${weightsTable(name)}`);
  const factors = await createWorkTable(
    db,
    name,
    'factors',
    `AS SELECT ${atoms}, weight, feature_value
     FROM dd_grounded JOIN ${weightsTable(name)} USING (parameters)`,
  );
  await refuseNonFiniteValues(db, task);
  const sums = [await scanDigest(db, weightsTable(name)), await scanDigest(db, factorsTable(name))];
  return { factors, weights, output: digest(sums) };
}
