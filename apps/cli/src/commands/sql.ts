import { createInterface } from 'node:readline';
import type { Command } from 'commander';
import { runSqlScript, withConnection, type Connection } from '#database';
import { databaseUrl, findAppFolder } from '#project';
import { note } from '../output/note.js';
import {
  formatRows,
  parseResultOptions,
  printBytes,
  printStatement,
  RESULT_OPTIONS_HELP,
  singleQuery,
} from '../output/results.js';
import { sqlPrompt } from '../sql-prompt.js';

async function connected(work: (db: Connection, url: string) => Promise<void>): Promise<void> {
  const url = await databaseUrl(findAppFolder());
  await withConnection(url, (db) => {
    db.on('notice', ({ severity, message }) => note(`${severity}: ${message}`));
    return work(db, url);
  });
}

async function runStatements(db: Connection, url: string, sql?: string): Promise<void> {
  const run = (statement: string): Promise<void> => printStatement(db, statement);
  if (sql !== undefined) {
    return runSqlScript(db, sql.split('\n'), { name: 'sql', run, stdin: process.stdin });
  }
  if (process.stdin.isTTY) return sqlPrompt(db, url);
  const lines = createInterface({ input: process.stdin, crlfDelay: Infinity });
  return runSqlScript(db, lines, { name: 'stdin', run });
}

export function define(command: Command): void {
  command
    .description("Runs SQL on the app's database, and stops at the first error.")
    .argument('[sql]', 'statements (default: standard input, or a prompt)')
    .action((sql?: string) => connected((db, url) => runStatements(db, url, sql)));
  command
    .command('eval')
    .description("Prints one query's rows for a program to read, as TSV unless told otherwise.")
    .argument('<query>')
    .argument('[options...]', RESULT_OPTIONS_HELP)
    .action((sql: string, words: string[]) => {
      const [query, options] = [singleQuery(sql), parseResultOptions(words)];
      return connected((db) => printBytes(formatRows(db, query, options)));
    });
}
