import { UserError } from '#base/diagnostics';

export type Operator = ':' | '=' | '<' | '<=' | '>' | '>=';

export interface Term {
  /** Absent for words that may be anywhere. */
  readonly field?: string;
  readonly operator: Operator;
  readonly value: string | null;
  /** Whether its last word is a prefix, as in `marr*`. */
  readonly prefix: boolean;
  readonly negated: boolean;
}

/** Every clause must hold, and one holds if any of its terms does. */
export type Clause = readonly Term[];

const MOST_TERMS = 32;
const TERM =
  /(?<minus>-(?=\S))?(?:(?<field>[\p{L}_][\p{L}\p{N}_.]*)(?<operator>[:=]|[<>!]=|[<>])(?=\S))?(?:["“](?<quoted>(?:\\.|[^"”\\])*)["”]?(?<star>\*)?|(?<bare>\S+))/gsu;

/** Reads a query. `isField` tells `name:Ann` from a text with a colon, such as an id or a URL. */
export function parseQuery(query: string, isField: (name: string) => boolean): Clause[] {
  const clauses: Term[][] = [];
  let [either, negated] = [false, false];
  for (const match of query.matchAll(TERM)) {
    const { minus, field, operator = ':', quoted, star, bare } = match.groups!;
    if (match[0] === 'OR') either = true;
    if (match[0] === 'NOT') negated = true;
    if (/^(AND|OR|NOT)$/.test(match[0])) continue;
    const starred = operator === ':' && bare?.endsWith('*');
    const value = quoted?.replace(/\\(.)/gs, '$1') ?? (starred ? bare.slice(0, -1) : bare);
    const isWords = field !== undefined && operator === ':' && !isField(field);
    const term: Term = {
      field: isWords ? undefined : field,
      operator: operator === '!=' ? '=' : (operator as Operator),
      value: isWords
        ? `${field}:${value}`
        : bare === 'null' && /^!?=$/.test(operator)
          ? null
          : value,
      prefix: Boolean(star || starred),
      negated: (negated || minus !== undefined) !== (operator === '!='),
    };
    if (either && clauses.length > 0) clauses.at(-1)!.push(term);
    else clauses.push([term]);
    [either, negated] = [false, false];
  }
  if (clauses.flat().length <= MOST_TERMS) return clauses;
  throw new UserError(`a query may have ${MOST_TERMS} terms`, { hint: 'put a phrase in "quotes"' });
}

/** Whether a query looks for words, and not only for values. */
export const seeksWords = (query: string): boolean =>
  parseQuery(query, () => true).some((clause) => clause.some(({ operator }) => operator === ':'));

/** The term that holds where a field has just this value. */
export function equalsTerm(field: string, value: string | null): string {
  if (value === null) return `${field}=null`;
  const isBare = /^[\w.-]+$/.test(value) && value !== 'null';
  return `${field}=${isBare ? value : `"${value.replace(/["”\\]/g, '\\$&')}"`}`;
}
