import { select, type Connection } from '#base/database';
import { counted, UserError } from '#base/diagnostics';
import type { Relation } from '#language/ddlog';
import { figuresOf, sumOf, type Wanted } from '#review/evaluation';
import type { Evaluation } from '#review/results';
import { isCategorical, type App } from '#review/search';
import type { AnswerKey } from './answer-key.js';
import { cellsAt, scoredFacts } from './scored-facts.js';

/** Facts that are alike in all that the figures need. A group with a null `cell` is no candidates. */
interface Group {
  readonly cell: number | null;
  readonly probability: number;
  readonly isBest: boolean;
  readonly truth: boolean | null;
  readonly seen: boolean | null;
  readonly count: number;
  /** How many of them the key lists. */
  readonly listed: number;
}

/** SQL for a fact's truth. A categorical variable is known only if the key gives its true category. */
function truthOf(relation: Relation): string {
  const unlisted = isCategorical(relation)
    ? 'CASE WHEN facts.variable IN (SELECT variable FROM answers WHERE truth) THEN false END'
    : 'false';
  return `CASE WHEN answers.hash IS NULL THEN ${unlisted} ELSE truth END`;
}

/** A relation's exact figures against a complete answer key. Call it in a snapshot. */
export async function scoreAnswerKey(
  db: Connection,
  app: App,
  relation: Relation,
  { path, answers, suspect }: AnswerKey,
  wanted: Wanted,
): Promise<Omit<Evaluation, 'relation'>> {
  const { starts, cell } = cellsAt([wanted.threshold]);
  const groups = await select<Group>(
    db,
    `WITH answers AS (
       SELECT md5(key::text)::uuid AS hash, key - $2::text[] AS variable, truth
       FROM jsonb_to_recordset($1) AS given (key jsonb, truth boolean)
     )
     SELECT ${cell} AS cell, best AS "isBest", truth, seen,
            greatest(min(probability), least(max(probability), avg(probability))) AS probability,
            count(*)::float8, count(listed)::float8 AS listed
     FROM (SELECT probability, best, seen, answers.hash AS listed, ${truthOf(relation)} AS truth
           FROM (${await scoredFacts(db, app, relation)}) AS facts
           FULL JOIN answers ON answers.hash = facts.hash) AS compared
     GROUP BY 1, 2, 3, 4, round(1000 * probability)`,
    [JSON.stringify(answers), relation.variable!.categories],
  );
  const candidates = groups.filter(({ cell }) => cell !== null);
  if (!candidates.some(({ listed }) => listed > 0)) {
    throw new UserError(`no row of ${path} names a fact of ${relation.name}`, {
      hint: `its first was read as ${JSON.stringify(answers[0].key)}; write keys as the relation has them`,
    });
  }
  const countOf = (some: readonly Group[]): number => sumOf(some, ({ count }) => count);
  const scored = candidates.filter(({ truth, seen }) => truth !== null && !seen);
  const missed = countOf(groups.filter(({ cell, truth }) => cell === null && truth));
  const seen = countOf(candidates.filter(({ seen }) => seen));
  const unknown = countOf(candidates) - countOf(scored) - seen;
  const cells = starts.map((from, at) => {
    const own = scored.filter(({ cell }) => cell === at);
    return {
      from,
      facts: countOf(own),
      expected: sumOf(own, (each) => each.count * each.probability),
    };
  });
  const observations = scored.map((group) => ({ ...group, truth: group.truth!, weight: 1 }));
  const variables = countOf(scored.filter(({ isBest }) => isBest));
  const unlisted = sumOf(scored, ({ count, listed }) => count - listed);
  // A key that lists false facts too, but not all of them, is more likely a sample.
  const looksPartial =
    !isCategorical(relation) && unlisted > 0 && answers.some(({ truth }) => truth === false);
  const notes = [
    looksPartial &&
      `Counted as false: ${counted(unlisted, 'candidate')} that ${path} does not list. If it is only a sample, these figures are wrong: use \`deepdive labels import --random\` instead.`,
    suspect &&
      `Every row of ${path} counts as a true fact. If its column ${suspect} says which are, name that column label.`,
    missed > 0 &&
      `No candidate: ${counted(missed, 'true fact')}. Recall and F1 count these as missed; the other figures are among candidates.`,
    unknown > 0 && `Left out: ${counted(unknown, 'fact')} whose truth ${path} does not tell.`,
    seen > 0 &&
      `Left out: ${counted(seen, 'fact')} whose labels the model learned from through @labels, which would flatter it.`,
  ];
  return {
    basis: 'gold',
    notes: notes.filter((note) => typeof note === 'string'),
    ...figuresOf({ cells, observations, from: 0, variables, missed }, wanted),
  };
}
