import { createInterface } from 'node:readline';
import { cancelStatement, StatementSplitter, type Connection } from '#base/database';
import { describeError } from '#base/diagnostics';
import { quoteText } from '#base/sql';
import { note } from '#base/terminal';
import { printStatement } from './output/results.js';

const HELP = 'End a statement with ;   \\d lists tables, \\d NAME its columns, \\q quits.';

const TABLES = `
  SELECT table_name AS name, lower(table_type) AS kind FROM information_schema.tables
  WHERE table_schema = current_schema() ORDER BY 1`;

const columnsOf = (table: string): string => `
  SELECT attname AS name, format_type(atttypid, atttypmod) AS type FROM pg_attribute
  WHERE attrelid = ${quoteText(table)}::regclass AND attnum > 0 AND NOT attisdropped ORDER BY attnum`;

export function backslashCommand(line: string): string[] {
  const [command, table] = line.trim().replace(/;$/, '').split(/\s+/);
  if (/^\\dt?\+?$/.test(command)) return [table ? columnsOf(table) : TABLES];
  note(HELP);
  return [];
}

/** A prompt with line editing and history. Ctrl-C cancels a statement, or drops what is typed. */
export async function sqlPrompt(db: Connection, url: string): Promise<void> {
  const splitter = new StatementSplitter();
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  let busy = false;
  let closed = false;
  const ask = (): void => {
    terminal.setPrompt(splitter.pending ? 'deepdive-> ' : 'deepdive=> ');
    if (!closed) terminal.prompt();
  };
  terminal.on('close', () => (closed = true));
  terminal.on('SIGINT', () => {
    if (busy) return void cancelStatement(db, url).catch(() => {});
    splitter.end();
    terminal.write(null, { ctrl: true, name: 'e' });
    terminal.write(null, { ctrl: true, name: 'u' });
    ask();
  });
  note(HELP);
  ask();
  for await (const line of terminal) {
    const idle = !splitter.pending;
    if (/^\s*\\q\s*$/.test(line) || (idle && /^\s*(quit|exit)\s*;?$/.test(line))) break;
    const statements =
      idle && /^\s*\\/.test(line)
        ? backslashCommand(line)
        : splitter.push(line).map(({ sql }) => sql);
    busy = true;
    try {
      for (const sql of statements) await printStatement(db, sql);
    } catch (error) {
      note(`error: ${describeError(error)}`);
    }
    busy = false;
    ask();
  }
  terminal.close();
}
