import { select, type Connection } from '#base/database';
import type { InferenceRule } from '#language/ddlog';
import { WEIGHTS_TABLE } from '#language/plan';
import { factorRows, groundedRules, type App } from '#review/search';
import { readVariables, type Variable } from './variables.js';

export interface Factor {
  readonly rule: InferenceRule;
  readonly wid: string;
  readonly feature: string;
  readonly parameters: readonly string[];
  readonly weight: number;
  readonly featureValue: number;
  /** For each head: its variable, and the state in which its atom holds. */
  readonly atoms: readonly { readonly variable: Variable; readonly state: number }[];
}

interface Row {
  readonly wid: string;
  readonly feature: string;
  readonly parameters: string[];
  readonly featureValue: number;
  readonly ids: string[];
  readonly values: (number | null)[];
}

async function readRows(
  db: Connection,
  app: App,
  { id, relation }: Variable,
): Promise<(Row & Pick<Factor, 'rule'>)[]> {
  const found = [];
  for (const grounded of await groundedRules(db, app, relation)) {
    const { rule } = grounded;
    const list = (column: string): string =>
      rule.heads.map((_, at) => `${column}_${at}`).join(', ');
    const own = rule.heads.flatMap((head, at) =>
      head.relation === relation.name ? `variable_${at} = ${id}` : [],
    );
    const rows = await select<Row>(
      db,
      `SELECT wid, feature, parameters, feature_value AS "featureValue",
              ARRAY[${list('variable')}] AS ids, ARRAY[${list('value')}] AS "values"
       FROM (${factorRows(grounded)}) AS factor WHERE ${own.join(' OR ')}`,
    );
    found.push(rows.map((row) => ({ ...row, rule })));
  }
  return found.flat();
}

/** Every factor on a variable, with its weight and the marginals of its other variables. */
export async function readFactors(db: Connection, app: App, self: Variable): Promise<Factor[]> {
  const rows = await readRows(db, app, self);
  const stored = await select<{ wid: string; weight: number }>(
    db,
    `SELECT wid, weight FROM ${WEIGHTS_TABLE} WHERE wid = ANY($1)`,
    [[...new Set(rows.map(({ wid }) => wid))]],
  );
  const weights = new Map(stored.map(({ wid, weight }) => [wid, weight]));
  const variables = new Map([[self.id, self]]);
  for (const relation of app.program.relations) {
    const ids = rows.flatMap(({ rule, ids }) =>
      ids.filter((id, at) => id !== self.id && rule.heads[at].relation === relation.name),
    );
    if (ids.length === 0) continue;
    for (const other of await readVariables(db, relation, `dd_id IN (${[...new Set(ids)].join()})`))
      variables.set(other.id, other);
  }
  return rows.flatMap(({ ids, values, ...factor }) => {
    const atoms = factor.rule.heads.map(({ negated }, at) => ({
      variable: variables.get(ids[at])!,
      state: values[at] ?? (negated ? 0 : 1),
    }));
    // During a run, there are factors on variables that have no probabilities yet.
    const isInferred = atoms.every(({ variable, state }) => variable?.states[state]);
    return isInferred ? { ...factor, weight: weights.get(factor.wid) ?? 0, atoms } : [];
  });
}
