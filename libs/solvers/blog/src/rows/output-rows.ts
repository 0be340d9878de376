import { UserError } from '#base/diagnostics';
import type { Column } from '#base/sql';
import { parseColumnType } from '#files/formats';
import type { Relation, Row } from '#solvers/reasoning';
import { NUMERIC_TYPES, type Model, type Query, type Type } from '../model.js';
import type { Marginal } from '../posterior.js';
import type { Literal } from '../syntax/syntax-tree.js';
import type { ObjectNames } from './object-names.js';

type Layout = 'probability' | 'values' | 'mean' | 'moments';

/** What the output's remaining columns hold, or undefined if the query cannot fill them. */
function layoutOf({ subject: { type } }: Query, columns: readonly Column[]): Layout | undefined {
  const names = columns.map(({ name }) => name.toLowerCase()).join();
  if (names === 'mean' || names === 'mean,variance') {
    if (!NUMERIC_TYPES.includes(type) && type !== 'Integer') return undefined;
    return names === 'mean' ? 'mean' : 'moments';
  }
  if (columns.length === 1) return type === 'Boolean' ? 'probability' : undefined;
  return columns.length === 2 ? 'values' : undefined;
}

/** The mean and the variance. An Integer's tally has none, so they are computed from its values. */
function momentsOf({ outcomes, mean, variance }: Marginal): unknown[] {
  const numbers = outcomes.filter((one): one is [number, number] => typeof one[0] === 'number');
  if (mean !== undefined || numbers.length === 0) return [mean ?? null, variance ?? null];
  const total = numbers.reduce((sum, [, p]) => sum + p, 0);
  const center = numbers.reduce((sum, [x, p]) => sum + x * p, 0) / total;
  return [center, numbers.reduce((sum, [x, p]) => sum + (x - center) ** 2 * p, 0) / total];
}

/**
 * Checks that the output relation suits every query, and returns a function from a marginal to
 * rows. A row has the query's text (if the first column is `query`), the values of its `for`
 * variables, and then its distribution.
 */
export function planOutput(
  { queries }: Model,
  output: Relation,
  objects: ObjectNames,
): (marginal: Marginal) => Row[] {
  const named = output.columns[0]?.name.toLowerCase() === 'query' ? 1 : 0;
  if (queries.length > 1 && !named) {
    throw new UserError(
      `the model has several queries, and \`${output.name}\` does not tell them apart`,
      {
        hint: 'make its first column `query text`',
      },
    );
  }
  const layouts = queries.map((query) => {
    const layout = layoutOf(query, output.columns.slice(named + query.binders.length));
    if (layout) return layout;
    const keys = [...(named ? ['query'] : []), ...query.binders.map(({ name }) => name)];
    throw new UserError(
      `the columns of \`${output.name}\` do not suit the query \`${query.text}\``,
      {
        hint:
          `give it (${[...keys, 'value', 'probability'].join(', ')}); for a Boolean, \`value\` may be ` +
          'left out, and for numbers the last two may be `mean` and `variance`',
      },
    );
  });
  const isText = output.columns
    .map(({ type }) => parseColumnType(type))
    .map(({ kind, dimensions }) => dimensions === 0 && (kind === 'text' || kind === 'char'));
  const cell = (value: Literal, type: Type, column: number): unknown => {
    if (value === null) return null;
    if (isText[named + column]) return String(value);
    return typeof value === 'string' ? objects.cellOf(type, value) : value;
  };
  return (marginal) => {
    const { text, binders, subject } = queries[marginal.query];
    const keys = [
      ...(named ? [text] : []),
      ...marginal.args.map((arg, i) => cell(arg, binders[i].type, i)),
    ];
    switch (layouts[marginal.query]) {
      case 'probability':
        return [[...keys, marginal.outcomes.find(([value]) => value === true)?.[1] ?? 0]];
      case 'mean':
        return [[...keys, momentsOf(marginal)[0]]];
      case 'moments':
        return [[...keys, ...momentsOf(marginal)]];
      case 'values':
        if (marginal.outcomes.length === 0) {
          throw new UserError(`\`${text}\` has too many values to list in \`${output.name}\``, {
            hint: 'name its last two columns `mean` and `variance`, or query an element',
          });
        }
        return marginal.outcomes.map(([value, p]) => [
          ...keys,
          cell(value, subject.type, binders.length),
          p,
        ]);
    }
  };
}
