import { columnList, select, type Connection } from '#base/database';
import { quoteName, quoteText } from '#base/sql';
import type { Relation } from '#language/ddlog';
import type { FactKey } from '#review/results';
import { isCategorical, keyOfRow, marginalsOf } from '#review/search';

/** One value that a variable can take. A Boolean has two, false and then true, with the same key. */
export interface State {
  readonly key: FactKey;
  readonly probability: number;
  readonly label: boolean | null;
}

export interface Variable {
  readonly id: string;
  readonly relation: Relation;
  readonly states: readonly State[];
}

export const categoryName = ({ variable }: Relation, key: FactKey): string =>
  variable!.categories.map((column) => key[column] ?? 'null').join(' · ');

export const likeliest = (states: readonly Pick<State, 'probability'>[], except = -1): number =>
  states.reduce(
    (best, { probability }, at) =>
      at !== except && (best < 0 || probability > states[best].probability) ? at : best,
    -1,
  );

/** SQL for whether a row has the values that a key gives. */
export function hasKey(key: FactKey): string {
  const tests = Object.entries(key).map(
    ([column, value]) =>
      `${quoteName(column)} ${value === null ? 'IS NULL' : `= ${quoteText(value)}`}`,
  );
  return tests.join(' AND ');
}

/**
 * The variables whose rows meet `where`. It must select all of a categorical variable's rows, or
 * none.
 */
export async function readVariables(
  db: Connection,
  relation: Relation,
  where: string,
): Promise<Variable[]> {
  // Grounding numbers categories in this order.
  const order = relation.variable!.categories.map((name) => ({ name }));
  const rows = await select<{ id: string; states: State[] }>(
    db,
    `SELECT dd_id AS id,
            json_agg(json_build_object('key', ${keyOfRow(relation.columns, 'r')},
                                       'probability', expectation, 'label', dd_label)
                     ${order.length > 0 ? `ORDER BY ${columnList(order)}` : ''}) AS states
     FROM ${(await marginalsOf(db, relation)).quoted} AS r WHERE ${where} GROUP BY dd_id`,
  );
  return rows.map(({ id, states }) => {
    const [first] = states;
    const both = [{ ...first, probability: 1 - first.probability }, first];
    return { id, relation, states: isCategorical(relation) ? states : both };
  });
}
