import type { Command } from 'commander';
import { select, tableColumns } from '#base/database';
import { counted, UserError } from '#base/diagnostics';
import { note } from '#base/terminal';
import { changedFacts } from '#review/evaluation';
import { readFacts, variableNamed } from '#review/search';
import { MOVES_TABLE, wasFirstInference } from '#store/grounding';
import {
  formatRows,
  parseResultOptions,
  printBytes,
  printStatement,
  RESULT_OPTIONS_HELP,
} from '../output/results.js';
import { parseProbability } from '../probability-option.js';
import { withApp, type Session } from '../session.js';

interface Flags {
  readonly above?: number;
  readonly moved: number;
}

function chooseRelations({ app: { program } }: Session, given: readonly string[]): string[] {
  const chosen = given.map((name) => variableNamed(program, name));
  const all = program.relations.filter(({ variable }) => variable);
  return (given.length > 0 ? chosen : all).map(({ name }) => name);
}

/** Only so many of the greatest changes get a title, so that a long list is not slow. */
const MOST_TITLES = 5000;

const movesQuery = (changed: string, titled = false): string => `
  SELECT change, round(before::numeric, 3) AS before, round(after::numeric, 3) AS after,
         ${titled ? 'title,' : ''}
         relation || '(' || substr(fact, 2, length(fact) - 2) || ')' AS fact
  FROM (${changed}) AS changed ${titled ? 'LEFT JOIN dd_titles USING (relation, fact)' : ''}
  ORDER BY 1, distance DESC, fact`;

/**
 * Fills `dd_titles` with a title for each changed fact that is mentioned in a text. Returns false
 * if there is none.
 */
async function findTitles({ app, db }: Session, changed: string): Promise<boolean> {
  const moves = await select<{ relation: string; fact: string; values: (string | null)[] }>(
    db,
    `SELECT relation, fact, ARRAY(SELECT json_array_elements_text(fact::json)) AS values
     FROM (SELECT * FROM (${changed}) AS changed ORDER BY distance DESC, fact LIMIT ${MOST_TITLES}) AS greatest`,
  );
  const titles = [];
  for (const { name, columns } of app.program.relations) {
    const own = moves.filter(({ relation }) => relation === name);
    if (own.length === 0) continue;
    const keys = own.map(({ values }) =>
      Object.fromEntries(columns.map((column, at) => [column.name, values[at]])),
    );
    for (const [at, found] of (await readFacts(db, app.program, name, keys)).entries()) {
      if (found?.passages.some(({ mentions }) => mentions.length > 0))
        titles.push({ relation: name, fact: own[at].fact, title: found.title });
    }
  }
  await db.query(
    `CREATE TEMP TABLE dd_titles AS
     SELECT * FROM json_to_recordset($1) AS titles (relation text, fact text, title text)`,
    [JSON.stringify(titles)],
  );
  return titles.length > 0;
}

async function diff(session: Session, words: readonly string[], flags: Flags): Promise<void> {
  const { db } = session;
  const settings = words.filter((word) => word.includes('='));
  const options = parseResultOptions(settings);
  const relations = chooseRelations(
    session,
    words.filter((word) => !settings.includes(word)),
  );
  if (!(await tableColumns(db, MOVES_TABLE))) {
    throw new UserError('no probabilities have been computed', { hint: 'run `deepdive run`' });
  }
  const changed = changedFacts(relations, { above: 0, ...flags });
  if (settings.length > 0) return printBytes(formatRows(db, movesQuery(changed), options));
  if (await wasFirstInference(db)) {
    return note('Only one run has inferred, so there is nothing to compare yet.');
  }
  const counts = await select<{ change: string; count: number }>(
    db,
    `SELECT change, count(*)::float8 FROM (${changed}) AS moves GROUP BY 1 ORDER BY 1`,
  );
  if (counts.length > 0)
    await printStatement(db, movesQuery(changed, await findTitles(session, changed)));
  const told = counts.map(({ change, count }) => `${counted(count, 'fact')} ${change}`);
  note(
    `${told.join(', ') || 'No fact appeared, vanished or moved'} between the last two runs that inferred.`,
  );
}

export function define(command: Command): void {
  command
    .description('Lists the facts that appeared, vanished or moved in the last run that inferred.')
    .argument('[relations...]', `variable relations (default: all); also ${RESULT_OPTIONS_HELP}`)
    .option('--above <probability>', 'count only what is this probable as a fact', parseProbability)
    .option('--moved <by>', 'the least change of probability to list', parseProbability, 0.05)
    .action((words: string[], flags: Flags) =>
      withApp('reads', (session) => diff(session, words, flags)),
    );
}
