import { isCausedBySql, type Connection } from '#base/database';
import { locate } from '#base/diagnostics';
import { quoteName, quoteText } from '#base/sql';
import { findVoteColumns, type Relation, type VoteColumns } from '#language/ddlog';
import { relationTask, storedColumns } from '#language/plan';
import { describeTables, equalsTerm, upstreamOf, type App } from '#review/search';
import { quoted } from '#store/incremental';

// Apps supervise in three ways. Rules may label a variable relation directly. They may write votes
// to a relation that `@votes` marks. Or they write votes to a plain relation, and one rule sums them
// into a label; nothing declares that one, so we recognise it by its columns.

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

/** The relations that `@votes` marks as votes on a variable relation. */
const declaredVotes = ({ program }: App, { name }: Relation): Relation[] =>
  program.relations.filter((origin) =>
    program.inferenceRules.some(
      ({ votes, heads }) => votes?.relation === origin.name && heads[0].relation === name,
    ),
  );

function columnsOf(origin: Relation, variable: Relation): VoteColumns | undefined {
  if (origin !== variable)
    return origin.declared && !origin.variable ? findVoteColumns(origin, variable) : undefined;
  const fact = variable.columns.map(({ name }) => ({ from: name, to: name }));
  return { relation: origin.name, fact, vote: { name: 'dd_label', isBoolean: true } };
}

async function votersIn(
  db: Connection,
  app: App,
  variable: Relation,
  origin: Relation,
): Promise<Voters[]> {
  const columns = columnsOf(origin, variable);
  if (!columns) return [];
  const { vote, voter } = columns;
  const isDeclared = declaredVotes(app, variable).includes(origin);
  const column = `r.${quoteName(vote.name)}`;
  const size = vote.isBoolean ? `(2 * ${column}::int - 1)` : column;
  // Under `@votes` only a vote's sign counts, and a repeated vote counts once.
  const [distinct, value] = isDeclared ? ['DISTINCT', `sign(${size})`] : ['', size];
  const fact = columns.fact.map(
    ({ from, to }, at) => `r.${quoteName(from)}::${variable.columns[at].type} AS ${quoteName(to)}`,
  );
  const votesOf = (rows: string, name: string): string =>
    `SELECT ${distinct} ${fact.join(', ')}, ${name}::text AS dd_rule, ${value}::float8 AS dd_vote FROM ${rows} WHERE ${size} <> 0`;

  const unnamed = isDeclared ? origin.name : '';
  const name = `coalesce(${voter ? `r.${quoteName(voter)}::text` : 'NULL'}, ${quoteText(unnamed)})`;
  const parts = voter || isDeclared ? [] : await partsOf(db, app, origin);
  const drafts =
    parts.length > 0
      ? parts.map(({ rows, name }) => votesOf(rows, quoteText(name)))
      : [votesOf(`${quoteName(origin.name)} AS r`, name)];
  const selects = [];
  for (const sql of drafts) if (await canRun(db, sql)) selects.push(sql);
  if (selects.length === 0) return [];
  const references = origin.references.filter(({ relation }) => relation === variable.name);
  const field = voter && references.length === 1 && `${origin.name}.${voter}`;
  return [
    {
      origin: origin.name,
      votes: selects.join('\nUNION ALL '),
      code: new Map(parts.flatMap(({ name, code }) => (code ? [[name, code]] : []))),
      queryFor: (name) => (field && name !== unnamed ? equalsTerm(field, name) : null),
    },
  ];
}

/**
 * Every group of rules that supervises a variable relation, its own rules last. Call it inside a
 * transaction.
 */
export async function findVoters(db: Connection, app: App, relation: Relation): Promise<Voters[]> {
  const voters = [];
  const origins = new Set([
    ...declaredVotes(app, relation),
    ...upstreamOf(app, relation).reverse(),
  ]);
  for (const origin of origins) voters.push(...(await votersIn(db, app, relation, origin)));
  return voters;
}
