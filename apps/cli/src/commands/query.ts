import type { Command } from 'commander';
import { sqlState, withConnection } from '#base/database';
import { describeError, renderDiagnostic, ReportedError, UserError } from '#base/diagnostics';
import { note } from '#base/terminal';
import { compileQuery } from '#language/ddlog';
import { compileApp, requireAppFolder } from '#store/project';
import { commandDatabaseUrl } from '../command-database.js';
import {
  formatRows,
  parseResultOptions,
  printBytes,
  printStatement,
  RESULT_OPTIONS_HELP,
} from '../output/results.js';

const UNKNOWN_TABLE = '42P01';

async function query(text: string, words: string[], flags: { dryRun?: boolean }): Promise<void> {
  const options = parseResultOptions(words);
  const { folder, program } = compileApp(requireAppFolder());
  const source = { name: 'query', text };
  const { sql, diagnostics } = compileQuery(source, program);
  const report = diagnostics.map((diagnostic) => renderDiagnostic(diagnostic, source));
  if (!sql) throw new ReportedError(report.join('\n\n'));
  report.forEach(note);
  if (flags.dryRun) return console.log(sql);
  await withConnection(await commandDatabaseUrl(folder), (db) =>
    words.length > 0 ? printBytes(formatRows(db, sql, options)) : printStatement(db, sql),
  ).catch((cause: unknown) => {
    if (sqlState(cause) !== UNKNOWN_TABLE) throw cause;
    throw new UserError(describeError(cause), { hint: '`deepdive run` computes it', cause });
  });
}

export function define(command: Command): void {
  command
    .description("Answers a DDlog query, such as 'name, COUNT(1) | 10 ?- people(_, name).'")
    .argument('<query>')
    .argument('[options...]', RESULT_OPTIONS_HELP)
    .option('-n, --dry-run', 'print the SQL instead')
    .action(query);
}
