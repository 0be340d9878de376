import { select, type Connection } from '#base/database';
import { UserError } from '#base/diagnostics';
import { quoteName } from '#base/sql';
import type { Program, Relation } from '#language/ddlog';
import { keyOfRow, marginalsOf, readFacts } from '#review/search';
import type { Key } from './label.js';
import { labelledFacts } from './labels.js';
import type { NewItem, Part } from './sample.js';

export interface FactDraw {
  readonly strategy: 'above' | 'random' | 'uncertain';
  readonly threshold: number;
  readonly size: number;
}

export interface Drawn {
  readonly population: number;
  readonly items: readonly NewItem[];
}

async function scopeOf(
  db: Connection,
  relation: Relation,
  { strategy, threshold }: FactDraw,
): Promise<string> {
  // A sample that estimates precision must include facts that are already judged, or it would be
  // biased. The 'uncertain' strategy estimates nothing, so it skips them.
  if (strategy === 'random') return 'true';
  if (strategy === 'above') return `expectation >= ${threshold}`;
  const same = relation.columns.map(
    ({ name }) => `judged.${quoteName(name)} = r.${quoteName(name)}`,
  );
  return `NOT EXISTS (SELECT FROM (${await labelledFacts(db, relation)}) AS judged WHERE ${same.join(' AND ')})`;
}

/**
 * Draws facts in random order, so that a half-judged sample is still a random one. The 'uncertain'
 * strategy instead takes those nearest to 0.5 first.
 */
export async function drawFacts(
  db: Connection,
  program: Program,
  relation: Relation,
  draw: FactDraw,
): Promise<Drawn> {
  const { quoted } = await marginalsOf(db, relation);
  const facts = `${quoted} AS r WHERE ${await scopeOf(db, relation, draw)}`;
  const rank = draw.strategy === 'uncertain' ? 'abs(expectation - 0.5)' : 'random()';
  const rows = await select<{ key: Key; probability: number; population: number }>(
    db,
    `SELECT ${keyOfRow(relation.columns, 'drawn')} AS key, expectation AS probability,
            (SELECT count(*)::float8 FROM ${facts}) AS population
     FROM (SELECT r.*, ${rank} AS dd_rank FROM ${facts} ORDER BY dd_rank LIMIT $1) AS drawn
     ORDER BY dd_rank`,
    [draw.size],
  );
  if (rows.length === 0) {
    const which = {
      above: `with a probability of ${draw.threshold} or more`,
      random: 'at all',
      uncertain: 'left to judge',
    };
    throw new UserError(`${relation.name} has no fact ${which[draw.strategy]}`);
  }
  const shown = await readFacts(
    db,
    program,
    relation.name,
    rows.map(({ key }) => key),
  );
  const items = rows.map(({ key, probability }, at): NewItem => {
    const { title = Object.values(key).join(' · '), passages = [] } = shown[at] ?? {};
    const parts: Part[] = [
      { kind: 'text', text: title, style: 'strong' },
      ...passages.map(({ text, mentions }): Part => ({ kind: 'passage', text, mentions })),
    ];
    return {
      key,
      probability,
      card: { parts, fields: relation.columns.map(({ name }) => [name, key[name]]) },
    };
  });
  return { population: rows[0].population, items };
}
