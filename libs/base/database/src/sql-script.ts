import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import copyStreams from 'pg-copy-streams';
import { UserError } from '#base/diagnostics';
import type { Connection } from './connect.js';
import { StatementSplitter, type Statement } from './statement-splitter.js';
import { ranUserScript } from './statements.js';

export interface SqlScriptOptions {
  /** The script's name in errors. */
  readonly name: string;
  /** Runs one statement. It gets every statement except `COPY … FROM STDIN`. */
  readonly run: (sql: string) => Promise<unknown>;
  /** The data for `COPY … FROM STDIN`. By default, the lines that follow it in the script. */
  readonly stdin?: AsyncIterable<Buffer>;
}

function locateError(cause: unknown, name: string, { sql, line }: Statement): unknown {
  if (!(cause instanceof pg.DatabaseError)) return cause;
  const before = [...sql].slice(0, Number(cause.position ?? 1) - 1).join('');
  const lines = before.split('\n');
  const text = sql.split('\n')[lines.length - 1];
  const caret = `${lines.at(-1)!.replace(/[^\t]/gu, ' ')}^`;
  const excerpt = cause.position && text.length < 200 ? [text, caret] : [];
  const parts = [`${name}:${line + lines.length - 1}: ${cause.message}`, ...excerpt, cause.detail];
  return new UserError(parts.filter(Boolean).join('\n  '), { hint: cause.hint, cause });
}

/** Runs statements in turn until one fails. It reads what `pg_dump` writes, inline data included. */
export async function runSqlScript(
  db: Connection,
  lines: AsyncIterable<string> | Iterable<string>,
  { name, run, stdin }: SqlScriptOptions,
): Promise<void> {
  ranUserScript.add(db);
  const splitter = new StatementSplitter();
  const reader = (async function* () {
    yield* lines;
  })();

  async function* inlineData(): AsyncGenerator<string> {
    for (let next = await reader.next(); !next.done; next = await reader.next()) {
      splitter.skip();
      if (next.value === '\\.') return;
      yield `${next.value}\n`;
    }
  }

  async function execute(statement: Statement): Promise<void> {
    const { sql } = statement;
    try {
      if (!/^COPY\s[^]*\bFROM\s+STDIN\b/i.test(sql)) await run(sql);
      else await pipeline(stdin ?? inlineData(), db.query(copyStreams.from(sql)));
    } catch (error) {
      throw locateError(error, name, statement);
    }
  }

  for await (const line of reader) {
    // pg_dump writes \restrict and \unrestrict to turn psql's backslash commands off and on. We run
    // no such commands, so the two lines are skipped.
    if (!splitter.pending && /^\\(un)?restrict\b/.test(line)) splitter.skip();
    else for (const statement of splitter.push(line)) await execute(statement);
  }
  for (const statement of splitter.end()) await execute(statement);
}
