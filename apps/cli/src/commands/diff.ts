import type { Command } from 'commander';
import { select, tableColumns } from '#database';
import { counted, UserError } from '#diagnostics';
import { changedFacts } from '#evaluation';
import { MOVES_TABLE, wasFirstInference } from '#grounding';
import { variableNamed } from '#search';
import { note } from '../output/note.js';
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

const movesQuery = (relations: readonly string[], { above = 0, moved }: Flags): string => `
  SELECT change, round(before::numeric, 3) AS before, round(after::numeric, 3) AS after,
         relation || '(' || substr(fact, 2, length(fact) - 2) || ')' AS fact
  FROM (${changedFacts(relations, { above, moved })}) AS changed
  ORDER BY 1, distance DESC, 4`;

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
  const query = movesQuery(relations, flags);
  if (settings.length > 0) return printBytes(formatRows(db, query, options));
  if (await wasFirstInference(db)) {
    return note('Only one run has inferred, so there is nothing to compare yet.');
  }
  const counts = await select<{ change: string; count: number }>(
    db,
    `SELECT change, count(*)::float8 FROM (${query}) AS moves GROUP BY 1 ORDER BY 1`,
  );
  if (counts.length > 0) await printStatement(db, query);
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
