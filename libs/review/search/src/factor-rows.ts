import { quoteName, quoteText } from '#base/sql';
import { groundedTable } from '#language/ddlog';
import type { Model } from '#language/plan';
import { factorsTable, stableId } from '#store/grounding';

type Grounded = Model['rules'][number];

/** The columns that a rule's table must have for `factorRows` to read it. */
export const factorColumns = ({ rule }: Grounded): string[] =>
  rule.factors.selection.outputs.filter(({ hidden }) => !hidden).map(({ name }) => name);

/**
 * SQL for a rule's factors, a table factor counting as one for each cell. The columns are
 * `variable_i`, `value_i` (null for a Boolean head), `feature_value`, the weight's `wid` and
 * `parameters`, and `feature`, which is what its description has after the rule's name.
 */
export function factorRows({ task, rule }: Grounded): string {
  const count = rule.weight.kind === 'learned' ? rule.weight.parameters : 0;
  const parameters = Array.from({ length: count }, (_, at) =>
    rule.byCategory?.[at] ? `(${rule.byCategory[at]})` : `factor.parameter_${at}`,
  );
  const heads = rule.heads.map((_, at) => {
    const stored = rule.function === 'and-categorical' ? `factor.value_${at}` : 'NULL';
    const value = rule.byCategory ? `head_${at}.dd_value` : stored;
    return `factor.variable_${at}, ${value}::int AS value_${at}`;
  });
  const cells = (rule.byCategory ? rule.heads : []).map(
    ({ relation }, at) =>
      `JOIN ${quoteName(groundedTable(relation))} AS head_${at} ON head_${at}.dd_id = factor.variable_${at}`,
  );
  const present = rule.byCategory ? parameters.map((sql) => `${sql} IS NOT NULL`) : [];
  const key = `${quoteText(rule.name)}::text, ARRAY[${parameters.join(', ')}]::text[]`;
  return `
    SELECT ${heads.join(', ')}, factor.feature_value, ${stableId('weight', key)} AS wid,
           ARRAY[${parameters.join(', ')}]::text[] AS parameters,
           ${parameters.join(` || '-' || `) || `''::text`} AS feature
    FROM ${factorsTable(task)} AS factor ${cells.join('\n')}
    WHERE ${['true', ...present].join(' AND ')}`;
}

/** The parts of a weight's description. No rule has a dash in its name. */
export function splitDescription(description: string): { rule: string; feature: string } {
  const [, rule, feature] = /^([^-]*)-{0,2}(.*)$/s.exec(description)!;
  return { rule, feature };
}
