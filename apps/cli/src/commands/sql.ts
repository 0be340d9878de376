import type { Command } from 'commander';
import { runSqlScript, withConnection, type Connection } from '#base/database';
import { UserError } from '#base/diagnostics';
import { note } from '#base/terminal';
import { readLines } from '#files/formats';
import { findAppFolder } from '#store/project';
import { commandDatabaseUrl } from '../command-database.js';
import {
  formatRows,
  parseResultOptions,
  printBytes,
  printStatement,
  RESULT_OPTIONS_HELP,
  singleQuery,
} from '../output/results.js';
import { backslashCommand, sqlPrompt } from '../sql-prompt.js';

async function connected(work: (db: Connection, url: string) => Promise<void>): Promise<void> {
  const url = await commandDatabaseUrl(findAppFolder());
  await withConnection(url, (db) => {
    db.on('notice', ({ severity, message }) => note(`${severity}: ${message}`));
    return work(db, url);
  });
}

/** DeepDive gave the argument to psql, so it may be one of psql's own commands. */
function withoutPsql(sql: string): string {
  if (!/^\s*\\/.test(sql)) return sql;
  if (/^\s*\\copy\s[^]*\b(FROM\s+STDIN|TO\s+STDOUT)\b/i.test(sql)) return sql.replace('\\', '');
  if (/^\s*\\dt?\+?(\s|$)/.test(sql)) return backslashCommand(sql).join(';');
  throw new UserError(`${sql.trim().split(/\s/)[0]} is a command of psql, and not SQL`, {
    hint: '\\d and \\dt work; for files, use `deepdive load` and `unload`, or COPY with STDIN or STDOUT',
  });
}

/** Commander lets unknown options through, as SQL may start with a `--` comment. We catch them here. */
function refuseOption(sql = ''): void {
  if (/^--?\w\S*$/.test(sql)) throw new UserError(`unknown option '${sql}'`);
}

async function runStatements(db: Connection, url: string, sql?: string): Promise<void> {
  const run = (statement: string): Promise<void> => printStatement(db, statement);
  if (sql !== undefined) {
    return runSqlScript(db, withoutPsql(sql).split('\n'), {
      name: 'sql',
      run,
      stdin: process.stdin,
    });
  }
  if (process.stdin.isTTY) return sqlPrompt(db, url);
  return runSqlScript(db, readLines(process.stdin, 'stdin'), { name: 'stdin', run });
}

export function define(command: Command): void {
  command
    .description("Runs SQL on the app's database, and stops at the first error.")
    .argument('[sql]', 'statements (default: standard input, or a prompt)')
    .allowUnknownOption()
    .action((sql?: string) => {
      refuseOption(sql);
      return connected((db, url) => runStatements(db, url, sql));
    });
  command
    .command('eval')
    .description("Prints one query's rows for a program to read, as TSV unless told otherwise.")
    .argument('<query>')
    .argument('[options...]', RESULT_OPTIONS_HELP)
    .allowUnknownOption()
    .action((sql: string, words: string[]) => {
      refuseOption(sql);
      const [query, options] = [singleQuery(sql), parseResultOptions(words)];
      return connected((db) => printBytes(formatRows(db, query, options)));
    });
}
