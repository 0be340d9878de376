import { select, type Connection } from '#base/database';
import { quoteText } from '#base/sql';
import type { Relation } from '#language/ddlog';
import type { Changes, FactKey } from '#review/results';
import { inSnapshot, keyOfRow, marginalsOf, readFacts, type App } from '#review/search';
import { MOVES_TABLE, wasFirstInference } from '#store/grounding';

type Change = Changes['changes'][number];

interface Limits {
  /** A fact appears or vanishes when its probability crosses this threshold. */
  readonly above: number;
  /** The least change of probability that counts. */
  readonly moved: number;
}

/** SQL for what the last inference changed: the columns of `MOVES_TABLE`, `change` and `distance`. */
export function changedFacts(relations: readonly string[], { above, moved }: Limits): string {
  const [was, is] = ['before', 'after'].map((side) => `coalesce(${side} >= ${above}, false)`);
  return `
    SELECT *, CASE WHEN NOT ${was} THEN 'appeared' WHEN NOT ${is} THEN 'vanished' ELSE 'moved' END AS change,
           abs(coalesce(after, 0) - coalesce(before, 0)) AS distance
    FROM ${MOVES_TABLE}
    WHERE relation = ANY(ARRAY[${relations.map(quoteText).join()}]::text[])
      AND (${was} <> ${is} OR ${is} AND abs(after - before) >= ${moved})`;
}

/** A page of a relation's changes, the greatest first. */
export function listChanges(
  db: Connection,
  { program }: App,
  relation: Relation,
  request: Limits & { change?: Change['change']; limit: number; offset: number },
): Promise<Changes> {
  return inSnapshot(db, async () => {
    const { quoted } = await marginalsOf(db, relation);
    const changed = `(${changedFacts([relation.name], request)}) AS changed`;
    const counts = await select<{ change: string; count: number }>(
      db,
      `SELECT change, count(*)::float8 FROM ${changed} GROUP BY 1`,
    );
    const names = relation.columns.map(({ name }) => name);
    // `MOVES_TABLE` holds a fact's values as a JSON array, but a key holds them as PostgreSQL
    // prints them. Casting to the table's row type converts one to the other.
    const given = names.map((name, at) => `${quoteText(name)}, fact::json -> ${at}`);
    const rows = await select<Omit<Change, 'fact'> & { key: FactKey }>(
      db,
      `SELECT change, before, after,
              (SELECT ${keyOfRow(relation.columns, 'typed')}
               FROM json_populate_record(NULL::${quoted}, json_build_object(${given.join(', ')})) AS typed) AS key
       FROM (SELECT * FROM ${changed} WHERE change = coalesce($1, change)
             ORDER BY distance DESC, fact LIMIT $2 OFFSET $3) AS page`,
      [request.change, request.limit, request.offset],
    );
    const facts = await readFacts(
      db,
      program,
      relation.name,
      rows.map(({ key }) => key),
    );
    const countOf = (wanted: string): number =>
      counts.find(({ change }) => change === wanted)?.count ?? 0;
    return {
      first: await wasFirstInference(db),
      counts: {
        appeared: countOf('appeared'),
        vanished: countOf('vanished'),
        moved: countOf('moved'),
      },
      changes: rows.map(({ key, ...change }, at) => {
        const title = Object.values(key).join(' · ');
        return {
          ...change,
          fact: facts[at] ?? {
            key,
            title,
            probability: null,
            label: null,
            verdict: null,
            passages: [],
          },
        };
      }),
    };
  });
}
