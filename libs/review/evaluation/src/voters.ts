import { isCausedBySql, type Connection } from '#base/database';
import { locate } from '#base/diagnostics';
import { quoteName, quoteText } from '#base/sql';
import type { Relation } from '#language/ddlog';
import { relationTask, storedColumns } from '#language/plan';
import { describeTables, equalsTerm, isText, type App } from '#review/search';
import { quoted } from '#store/incremental';

// Apps supervise in two ways. Rules may label a variable relation directly. Or they write votes to
// another relation, and one rule sums the votes into a label. Nothing declares a relation of votes,
// so we recognise it by its columns: the fact's own, a vote, and perhaps the rule's name.

const VOTE = /^(vote|label|is_true|is_correct)$/;
const RULE = /^(rule|rule_id|rule_name|source)$/;
const NUMBER = /^((small|big)?int|float|real|double|numeric|decimal)[^[]*$/i;
const BOOLEAN = /^bool(ean)?$/i;

/** Rules whose votes are weighed against each other. */
export interface Voters {
  /** The relation that they vote in. */
  readonly origin: string;
  /** SQL for their votes: the fact's columns, `dd_rule`, and `dd_vote`, which is not 0. */
  readonly votes: string;
  /** Each rule's source text by its name, for the rules that are in app.ddlog. */
  readonly code: ReadonlyMap<string, string>;
  /** The search for the facts that a rule votes on, if there is one. */
  readonly queryFor: (rule: string) => string | null;
}

/** The relations that a relation's rows follow from, nearest first. */
function upstreamOf({ program }: App, relation: Relation): Relation[] {
  const found = new Set([relation]);
  for (const { rules, calls } of found) {
    const reads = [...rules, ...calls.map(({ input }) => input)].flatMap(({ reads }) => reads);
    for (const other of program.relations) if (reads.includes(other.name)) found.add(other);
  }
  return [...found];
}

/**
 * Whether a query can run. After an edit to the app, the tables may not match its rules until the
 * next run.
 */
async function canRun(db: Connection, sql: string): Promise<boolean> {
  try {
    await db.query(`SAVEPOINT trial; SELECT FROM (${sql}) AS trial LIMIT 0; RELEASE trial`);
    return true;
  } catch (error) {
    if (!isCausedBySql(error)) throw error;
    await db.query('ROLLBACK TO trial');
    return false;
  }
}

/** For each rule and function call that fills a relation: a display name, and SQL for its rows. */
async function partsOf(
  db: Connection,
  app: App,
  relation: Relation,
): Promise<{ name: string; rows: string; code?: string }[]> {
  const { source, tasks } = app;
  const uses = [...new Set(tasks.find(({ name }) => name === relationTask(relation.name))!.uses)];
  const outputs = await describeTables(
    db,
    uses.map((task) => quoted({ outputOf: task })),
  );
  const columns = storedColumns(relation)!.map(({ name }) => quoteName(name));
  const rules = relation.rules.map(({ sql, range }) => {
    const { line, column } = locate(source.text, range.start);
    const shared = relation.rules.filter(
      (other) => locate(source.text, other.range.start).line === line,
    );
    const name = `line ${line}${shared.length > 1 ? `:${column}` : ''}`;
    return {
      name,
      rows: `(\n${sql}\n) AS r`,
      code: `${source.text.slice(range.start, range.end)}.`,
    };
  });
  const calls = uses.flatMap((task) => {
    const output = outputs.get(quoted({ outputOf: task }));
    const names = columns.slice(0, output?.columns.length).join(', ');
    return output ? { name: task, rows: `${output.quoted} AS r (${names})` } : [];
  });
  const parts = [...rules, ...calls];
  return parts.length > 0
    ? parts
    : [{ name: relation.name, rows: `${quoteName(relation.name)} AS r` }];
}

async function votersIn(
  db: Connection,
  app: App,
  variable: Relation,
  origin: Relation,
): Promise<Voters[]> {
  const isItself = origin === variable;
  const references = origin.references.filter(({ relation }) => relation === variable.name);
  const keys = variable.columns.map(({ name, type }) => {
    const from = references[0]?.columns.find(({ to }) => to === name)?.from ?? name;
    return { name, type, from };
  });
  if (!origin.declared || (origin.variable && !isItself)) return [];
  if (!keys.every(({ from }) => origin.columns.some(({ name }) => name === from))) return [];
  const others = origin.columns.filter(({ name }) => !keys.some(({ from }) => from === name));
  const vote = isItself
    ? { name: 'dd_label', type: 'boolean' }
    : others.find(
        ({ name, type = '' }) => VOTE.test(name) && (NUMBER.test(type) || BOOLEAN.test(type)),
      );
  if (!vote) return [];
  const rule = others.find(({ name, type }) => RULE.test(name) && isText(type));
  const column = `r.${quoteName(vote.name)}`;
  const value = BOOLEAN.test(vote.type!) ? `(2 * ${column}::int - 1)` : column;
  const fact = keys.map(
    ({ name, type, from }) => `r.${quoteName(from)}::${type} AS ${quoteName(name)}`,
  );
  const votesOf = (rows: string, name: string): string =>
    `SELECT ${fact.join(', ')}, ${name}::text AS dd_rule, ${value}::float8 AS dd_vote FROM ${rows} WHERE ${value} <> 0`;

  const parts = rule ? [] : await partsOf(db, app, origin);
  const drafts = rule
    ? [votesOf(`${quoteName(origin.name)} AS r`, `coalesce(r.${quoteName(rule.name)}, '')`)]
    : parts.map(({ rows, name }) => votesOf(rows, quoteText(name)));
  const selects = [];
  for (const sql of drafts) if (await canRun(db, sql)) selects.push(sql);
  if (selects.length === 0) return [];
  const field = rule && references.length === 1 && `${origin.name}.${rule.name}`;
  return [
    {
      origin: origin.name,
      votes: selects.join('\nUNION ALL '),
      code: new Map(parts.flatMap(({ name, code }) => (code ? [[name, code]] : []))),
      queryFor: (name) => (field && name !== '' ? equalsTerm(field, name) : null),
    },
  ];
}

/**
 * Every group of rules that supervises a variable relation, its own rules last. Call it inside a
 * transaction.
 */
export async function findVoters(db: Connection, app: App, relation: Relation): Promise<Voters[]> {
  const voters = [];
  for (const origin of upstreamOf(app, relation).reverse())
    voters.push(...(await votersIn(db, app, relation, origin)));
  return voters;
}
