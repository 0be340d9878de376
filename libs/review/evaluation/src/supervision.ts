import { columnList, select, type Connection } from '#base/database';
import { quoteName } from '#base/sql';
import { groundedTable, type Relation } from '#language/ddlog';
import type { Supervision } from '#review/results';
import { inSnapshot, marginalsOf, type App } from '#review/search';
import { measureVoters, type Accuracies } from './voter-accuracy.js';
import { findVoters, type Voters } from './voters.js';

type Group = Supervision['groups'][number];
type Counts = Omit<Group['rules'][number], 'rule' | 'code' | 'query' | 'accuracy'>;

const MOST_RULES = 200;

/**
 * Counts each rule's coverage, overlaps and conflicts. In the query, `votes` has a row for each
 * fact and rule, and `compared` sets that row against the other rules' votes on the same fact. The
 * first row of the result has the totals, in which each fact counts once.
 */
async function measureGroup(
  db: Connection,
  relation: Relation,
  voters: Voters,
  accuracyOf: Accuracies,
): Promise<Group> {
  const others = (side: string): string =>
    `count(*) FILTER (WHERE ${side}) OVER fact - ${side}::int`;
  // Two rules also conflict where each is for another category of one variable.
  const rivals =
    relation.variable!.categories.length > 0
      ? 'count(*) FILTER (WHERE up) OVER (PARTITION BY dd_id) - count(*) FILTER (WHERE up) OVER fact'
      : '0';
  const count = (where: string): string => `count(*) FILTER (WHERE ${where})::float8`;
  const columns = columnList(relation.columns);
  const [whole, ...rules] = await select<Counts & { rule: string }>(
    db,
    `WITH votes AS (
       SELECT dd_id, dd_value, dd_rule, bool_or(dd_vote > 0) AS up, bool_or(dd_vote < 0) AS down
       FROM (${voters.votes}) AS votes JOIN ${quoteName(groundedTable(relation.name))} USING (${columns})
       GROUP BY 1, 2, 3
     ), compared AS MATERIALIZED (
       SELECT dd_rule, up, down, row_number() OVER fact = 1 AS first, count(*) OVER fact > 1 AS overlap,
              up AND (${others('down')} > 0 OR ${rivals} > 0) OR down AND ${others('up')} > 0 AS conflict,
              bool_or(up) OVER fact AND (bool_or(down) OVER fact AND count(*) OVER fact > 1 OR ${rivals} > 0) AS disputed
       FROM votes WINDOW fact AS (PARTITION BY dd_id, dd_value)
     )
     SELECT NULL AS rule, 0 AS positives, 0 AS negatives, count(*)::float8 AS covered,
            ${count('overlap')} AS "overlaps", ${count('disputed')} AS conflicts
     FROM compared WHERE first
     UNION ALL (
       SELECT dd_rule, ${count('up')}, ${count('down')}, count(*), ${count('overlap')}, ${count('conflict')}
       FROM compared GROUP BY 1 ORDER BY 4 DESC, 1 LIMIT ${MOST_RULES})`,
  );
  const { covered, overlaps, conflicts } = whole;
  return {
    origin: voters.origin,
    ...{ covered, overlaps, conflicts },
    rules: rules.map((counts) => ({
      ...counts,
      code: voters.code.get(counts.rule) ?? null,
      query: voters.queryFor(counts.rule),
      accuracy: accuracyOf(voters.origin, counts.rule),
    })),
  };
}

/** How many of a relation's facts each supervision rule votes on, alone, with others and against them. */
export function measureSupervision(
  db: Connection,
  app: App,
  relation: Relation,
): Promise<Supervision> {
  return inSnapshot(db, async () => {
    const [labels] = await select<Omit<Supervision, 'groups'>>(
      db,
      `SELECT count(*)::float8 AS facts, count(*) FILTER (WHERE dd_label)::float8 AS positives,
              count(*) FILTER (WHERE NOT dd_label)::float8 AS negatives
       FROM ${(await marginalsOf(db, relation)).quoted}`,
    );
    const accuracyOf = await measureVoters(db, app, relation);
    const groups = [];
    for (const voters of await findVoters(db, app, relation))
      groups.push(await measureGroup(db, relation, voters, accuracyOf));
    return { ...labels, groups: groups.filter(({ covered }) => covered > 0) };
  });
}
