import type { Command } from 'commander';
import { transaction, type Connection } from '#base/database';
import { UserError } from '#base/diagnostics';
import { quoteName } from '#base/sql';
import { note } from '#base/terminal';
import { foldName } from '#language/ddlog';
import { relationTask } from '#language/plan';
import { claimTable, createTable, dropTable, forgetTasks, tableStatus } from '#store/incremental';
import { compileApp, requireAppFolder } from '#store/project';
import { declaredTable } from '../declared-table.js';
import { singleQuery } from '../output/results.js';
import { withDatabase, type DatabaseSession } from '../session.js';

const FORMS = `
  deepdive create table NAME                     as app.ddlog declares it
  deepdive create table NAME COLUMN:TYPE[:CONSTRAINT]...
  deepdive create table NAME like OTHER
  deepdive create table NAME as QUERY
  deepdive create view NAME as QUERY
  deepdive create table-if-not-exists NAME ...
  deepdive create unlogged table ... | materialized view ...`;

// The new table is made under this name, since its definition may read the one that it replaces.
const DRAFT = 'dd_draft';

interface Request {
  readonly kind: string;
  readonly name: string;
  readonly keepExisting: boolean;
  readonly definition: readonly string[];
}

const usage = (problem: string): UserError =>
  new UserError(problem, { hint: `write one of these:${FORMS}` });

function parseRequest(words: readonly string[]): Request {
  const modified = /^(unlogged table|materialized view)/i.test(words.slice(0, 2).join(' '));
  const [what, name, ...definition] = words.slice(modified ? 1 : 0);
  if (!['table', 'view', 'table-if-not-exists'].includes(what))
    throw usage(`cannot create ${what}`);
  if (!name || ['as', 'like'].includes(name)) throw usage(`the ${what} needs a name`);
  const kind = `${modified ? words[0] : ''} ${what === 'view' ? 'view' : 'table'}`.trim();
  return { kind, name, keepExisting: what === 'table-if-not-exists', definition };
}

function definitionSql({ kind, definition }: Request): string {
  const [first, second] = definition;
  if (first === 'as' && definition.length === 2) return `AS ${singleQuery(second)}`;
  if (kind.endsWith('view')) throw usage('a view needs `as` and a query');
  if (first === 'like' && definition.length === 2) {
    return `(LIKE ${quoteName(foldName(second))})`;
  }
  const columns = definition.map((column) => {
    const [name, ...rest] = column.split(/(?<!:):(?!:)/);
    if (rest.length === 0) throw usage(`expected COLUMN:TYPE, and found ${column}`);
    return `${quoteName(foldName(name))} ${rest.join(' ')}`;
  });
  return `(${columns.join(', ')})`;
}

async function replaceWith(db: Connection, name: string, kind: string, sql: string): Promise<void> {
  await db.query(`CREATE ${kind} ${DRAFT} ${sql}`);
  await dropTable(db, name, true);
  await db.query(`ALTER TABLE ${DRAFT} RENAME TO ${quoteName(name)}`);
  await claimTable(db, name);
}

async function create({ db }: DatabaseSession, request: Request): Promise<void> {
  const name = foldName(request.name);
  db.on('notice', ({ message }) => note(message ?? ''));
  await transaction(db, async () => {
    if (request.keepExisting && (await tableStatus(db, name))) return;
    if (request.definition.length > 0 || request.kind.endsWith('view')) {
      await replaceWith(db, name, request.kind, definitionSql(request));
    } else {
      const table = declaredTable(compileApp(requireAppFolder()).program, name);
      await dropTable(db, name, true);
      await createTable(db, table);
    }
    await forgetTasks(db, [relationTask(name)]);
  });
}

export function define(command: Command): void {
  command
    .description(`Creates a table or view, in place of any of that name.\n${FORMS}`)
    .argument('<words...>')
    .usage('table|view NAME [DEFINITION...]')
    .action((words: string[]) => {
      const request = parseRequest(words);
      return withDatabase('changes', (session) => create(session, request));
    });
}
