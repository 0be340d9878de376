import { select, type Connection } from '#base/database';
import { quoteName } from '#base/sql';
import { groundedTable, type Relation } from '#language/ddlog';
import { WEIGHTS_TABLE, type Model } from '#language/plan';
import type { Features } from '#review/results';
import {
  factorRows,
  groundedRules,
  inSnapshot,
  marginalsOf,
  splitDescription,
  weightQuery,
  type App,
} from '#review/search';

type Support = Pick<Features['positive'][number], 'feature' | 'facts' | 'positives' | 'negatives'>;

/** How many of a relation's facts have each of a rule's features, and how they are labelled. */
function countSupport(
  db: Connection,
  { name }: Relation,
  grounded: Model['rules'][number],
  features: readonly string[],
): Promise<Support[]> {
  const uses = grounded.rule.heads.flatMap(({ relation }, at) =>
    relation === name
      ? `SELECT feature, variable_${at}, coalesce(value_${at}, 0)
         FROM (${factorRows(grounded)}) AS factor WHERE feature = ANY($1)`
      : [],
  );
  return select<Support>(
    db,
    `SELECT feature, count(*)::float8 AS facts,
            count(*) FILTER (WHERE dd_label)::float8 AS positives,
            count(*) FILTER (WHERE NOT dd_label)::float8 AS negatives
     FROM (SELECT DISTINCT * FROM (${uses.join(' UNION ALL ')}) AS uses (feature, dd_id, dd_value)) AS used
     JOIN (SELECT dd_id, dd_value, dd_label FROM ${quoteName(groundedTable(name))}) AS fact USING (dd_id, dd_value)
     GROUP BY feature`,
    [features],
  );
}

/** The highest and the lowest learned weights of the app's own rules that bear on a relation. */
export function strongestFeatures(
  db: Connection,
  app: App,
  relation: Relation,
  limit: number,
): Promise<Features> {
  return inSnapshot(db, async () => {
    await marginalsOf(db, relation);
    const rules = (await groundedRules(db, app, relation)).filter(({ rule }) => !rule.role);
    const names = rules.map(({ rule }) => rule.name);
    const learned = `${WEIGHTS_TABLE} WHERE NOT isfixed AND split_part(description, '-', 1) = ANY($1)`;
    const [{ count }] = await select<{ count: number }>(
      db,
      `SELECT count(*)::float8 FROM ${learned}`,
      [names],
    );
    const rows = await select<{ description: string; weight: number }>(
      db,
      `(SELECT description, weight FROM ${learned} AND weight > 0 ORDER BY weight DESC, 1 LIMIT $2) UNION ALL
       (SELECT description, weight FROM ${learned} AND weight < 0 ORDER BY weight, 1 LIMIT $2)`,
      [names, limit],
    );
    const weights = rows.map(({ description, weight }) => ({
      ...splitDescription(description),
      weight,
    }));
    const support = new Map<string, Support[]>();
    for (const grounded of rules) {
      const { name } = grounded.rule;
      const features = weights.filter(({ rule }) => rule === name).map(({ feature }) => feature);
      if (features.length > 0)
        support.set(name, await countSupport(db, relation, grounded, features));
    }
    const features = weights.map(({ rule, feature, weight }) => ({
      rule,
      weight,
      query: weightQuery(rule, feature),
      ...{ feature, facts: 0, positives: 0, negatives: 0 },
      ...support.get(rule)!.find((each) => each.feature === feature),
    }));
    return {
      learned: count,
      positive: features.filter(({ weight }) => weight > 0),
      negative: features.filter(({ weight }) => weight < 0),
    };
  });
}
