import { columnList, select, tableColumns, type Connection } from '#base/database';
import { quoteName, quoteText } from '#base/sql';
import type { Relation } from '#language/ddlog';
import type { Fact, FactKey } from '#review/results';
import { factOf, JUDGED_TABLE } from '#store/grounding';
import { hasOneOf, keyOfRow, type Tuple } from './keys.js';
import { hasColumns, type StoredTable } from './tables.js';

// A run writes verdicts into `R_inference`. This file lets those stand that were given, changed or
// withdrawn since. It only reads, and it looks only at the judged facts, which are few.

/** The field of a fact that has a person's verdict on it. */
export const VERDICT_FIELD = 'dd_verdict';

const LABELS = 'dd_labelling.labels';
/** A smaller difference between two probabilities is only rounding. */
const ROUNDING = 1e-12;

/** A row of `R_inference`, of a variable that has a saved verdict or had one in the last run. */
export interface JudgedFact extends Pick<Fact, 'verdict' | 'label'> {
  /** Its variable's `dd_id`. */
  readonly id: string;
  /** Tells it from the table's other rows; see `rowName`. */
  readonly name: string;
  readonly key: FactKey;
  /** The probability that the table has. */
  readonly stored: number;
  /** The probability that the model gave, before any verdict replaced it. */
  readonly model: number;
  /** The probability now that the saved verdicts stand. */
  readonly probability: number;
}

type StoredRow = Pick<JudgedFact, 'id' | 'name' | 'key' | 'stored' | 'label'> & { fact: string };

const categoriesOf = ({ variable }: Relation): string[] =>
  variable!.categories.map((name) => `r.${quoteName(name)}`);

function rowName(relation: Relation): string {
  const categories = categoriesOf(relation);
  return `(r.dd_id::text${categories.length > 0 ? ` || ROW(${categories.join(', ')})::text` : ''})`;
}

/**
 * Makes an accepted state certain and a rejected one impossible. The categories that are left share
 * the rest in proportion to what the model gave them, as they do in a run.
 */
function letStand(states: readonly Omit<JudgedFact, 'probability'>[]): JudgedFact[] {
  const isAccepted = states.some(({ verdict }) => verdict === 'correct');
  const left = states.filter(({ verdict }) => verdict !== 'incorrect');
  const share = ({ model }: { model: number }): number => Math.max(model, 1e-100);
  const total = left.reduce((sum, state) => sum + share(state), 0);
  return states.map((state) => {
    if (state.verdict === 'correct') return { ...state, probability: 1 };
    if (state.verdict === 'incorrect' || isAccepted) return { ...state, probability: 0 };
    const probability = left.length < states.length ? share(state) / total : state.model;
    return { ...state, probability };
  });
}

async function readSaved(
  db: Connection,
  { name, columns, variable }: Relation,
  only: readonly Tuple[] | undefined,
): Promise<{ key: FactKey; verdict: Fact['verdict'] }[]> {
  if (!(await tableColumns(db, LABELS))) return [];
  const own = `jsonb_build_array(${variable!.keys.map((key) => `key -> ${quoteText(key)}`).join(', ')})`;
  // Labels from before a column was dropped may name one fact twice. As in a run, incorrect wins,
  // so it comes last.
  return select(
    db,
    `SELECT key, verdict FROM ${LABELS} WHERE subject = $1 AND verdict IS NOT NULL AND key ?& $2
       AND ($3::jsonb[] IS NULL OR ${own} = ANY($3))
     ORDER BY array_position('{unsure,correct,incorrect}', verdict)`,
    [name, columns.map((column) => column.name), only?.map((tuple) => JSON.stringify(tuple))],
  );
}

/** What the model gave the facts, of every relation, that were judged in the last run. */
async function readReplaced(
  db: Connection,
  ids: readonly string[] | undefined,
): Promise<{ id: string; fact: string; model: number }[]> {
  if (!(await tableColumns(db, JUDGED_TABLE))) return [];
  return select(
    db,
    `SELECT dd_id AS id, fact, model FROM ${JUDGED_TABLE} WHERE $1::bigint[] IS NULL OR dd_id = ANY($1)`,
    [ids],
  );
}

/**
 * The judged variables in `table`, which is a relation's `R_inference`. Each is a list of its rows:
 * one for a Boolean, or every category in the order of grounding. Keys are compared as text, so a
 * label that no longer fits its column's type just matches nothing. With `only`, it reads the
 * variables of those facts instead, judged or not, which is quick however many labels there are.
 */
export async function readJudged(
  db: Connection,
  relation: Relation,
  table: StoredTable,
  only?: readonly FactKey[],
): Promise<JudgedFact[][]> {
  const names = relation.columns.map(({ name }) => name);
  if (!hasColumns(table, [...names, 'dd_id', 'expectation'])) return [];
  const valuesOf = (key: FactKey, columns: readonly string[] = names): Tuple =>
    columns.map((column) => key[column] ?? null);

  const variables = new Map<string, StoredRow[]>();
  const read = async (where: string): Promise<void> => {
    const rows = await select<StoredRow>(
      db,
      `SELECT r.dd_id AS id, ${rowName(relation)} AS name, ${keyOfRow(relation.columns, 'r')} AS key,
              ${factOf(relation.columns, 'r')} AS fact, r.expectation AS stored, r.dd_label AS label
       FROM ${table.quoted} AS r WHERE ${where} ORDER BY ${['r.dd_id', ...categoriesOf(relation)].join(', ')}`,
    );
    for (const row of rows) {
      if (!variables.has(row.id)) variables.set(row.id, []);
      variables.get(row.id)!.push(row);
    }
  };
  const { keys } = relation.variable!;
  const asked = only?.map((key) => valuesOf(key, keys));
  const saved = await readSaved(db, relation, asked);
  const wanted = asked ?? saved.map(({ key }) => valuesOf(key, keys));
  if (wanted.length > 0) await read(hasOneOf(table, keys, wanted));
  const replaced = await readReplaced(db, only && [...variables.keys()]);
  const withdrawn = replaced.map(({ id }) => id).filter((id) => !variables.has(id));
  if (withdrawn.length > 0)
    await read(`r.dd_id IN (SELECT unnest('{${withdrawn.join()}}'::bigint[]))`);

  const verdicts = new Map(saved.map((each) => [JSON.stringify(valuesOf(each.key)), each.verdict]));
  const models = new Map(replaced.map(({ id, fact, model }) => [id + fact, model]));
  return [...variables.values()].map((rows) =>
    letStand(
      rows.map(({ fact, ...row }) => ({
        ...row,
        verdict: verdicts.get(JSON.stringify(valuesOf(row.key))) ?? null,
        model: models.get(row.id + fact) ?? row.stored,
      })),
    ),
  );
}

/**
 * A relation's `R_inference` as people should see it: with each fact's verdict, and with the
 * probabilities that follow. Its `quoted` is a subquery. With `only`, it is right for just those facts.
 */
export async function withVerdicts(
  db: Connection,
  relation: Relation,
  table: StoredTable,
  only?: readonly FactKey[],
): Promise<StoredTable> {
  if (!hasColumns(table, ['expectation']) || hasColumns(table, [VERDICT_FIELD])) return table;
  const judged = (await readJudged(db, relation, table, only)).flat();
  // A constant is looked up, and no table is joined, so that every search keeps its plan and its
  // indexes. After a run no probability differs, and `expectation` is the plain column.
  const valueOf = (facts: readonly JudgedFact[], field: 'verdict' | 'probability'): string => {
    if (facts.length === 0) return 'NULL';
    const byName = Object.fromEntries(facts.map((fact) => [fact.name, fact[field]]));
    return `(${quoteText(JSON.stringify(byName))}::jsonb ->> ${rowName(relation)})`;
  };
  const moved = judged.filter((fact) => Math.abs(fact.probability - fact.stored) > ROUNDING);
  const said = judged.filter(({ verdict }) => verdict);
  const others = table.columns.filter(({ name }) => name !== 'expectation');
  return {
    ...table,
    quoted: `(
      SELECT r.ctid, ${columnList(others, 'r')}, ${valueOf(said, 'verdict')}::text AS ${VERDICT_FIELD},
             coalesce(${valueOf(moved, 'probability')}::float8, r.expectation) AS expectation
      FROM ${table.quoted} AS r)`,
    columns: [...table.columns, { name: VERDICT_FIELD, type: 'text' }],
    hasVerdicts: said.length > 0,
  };
}
