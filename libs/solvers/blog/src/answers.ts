import type { Model, Query, Type } from './model.js';
import type { Marginal, Numbers } from './posterior.js';
import type { Literal } from './syntax/syntax-tree.js';

export interface Answer {
  /** The query as written. With `for`, the variables' values follow: `Weather(t) for t = @3`. */
  readonly query: string;
  /**
   * Each value's probability. A real with more than 100 distinct values gets a histogram instead,
   * keyed by each bin's midpoint. For a matrix or an array of numbers with that many, this is
   * empty.
   */
  readonly distribution: Readonly<Record<string, number>>;
  /** Present if `distribution` has bins. */
  readonly binWidth?: number;
  /** Of a real, or of each element of an array or a matrix, over the worlds where it is not null. */
  readonly mean?: Numbers;
  readonly variance?: Numbers;
}

function spell(value: Literal, type: Type): string {
  if (type === 'Timestep' && value !== null) return `@${value}`;
  // A string is unquoted, except that `null` gets quotes to tell it from the null value. So a
  // string that already looks like a quoted `null` gets one more pair.
  return typeof value === 'string' && /^"*null"*$/.test(value) ? `"${value}"` : String(value);
}

function title({ text, binders }: Query, args: readonly Literal[]): string {
  const bindings = binders.map(({ name, type }, i) => `${name} = ${spell(args[i], type)}`);
  return bindings.length > 0 ? `${text} for ${bindings.join(', ')}` : text;
}

export function answerOf(model: Model, { query, args, outcomes, ...summary }: Marginal): Answer {
  const { type } = model.queries[query].subject;
  const distribution = Object.fromEntries(outcomes.map(([value, p]) => [spell(value, type), p]));
  return { query: title(model.queries[query], args), distribution, ...summary };
}
