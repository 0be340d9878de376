import { isCausedBySql, sqlState, type Connection } from '#base/database';
import { didYouMean, UserError } from '#base/diagnostics';
import type { Relation } from '#language/ddlog';
import { conditionsOf, WEIGHT_FIELD, type Conditions } from './conditions.js';
import { fieldsOf } from './fields.js';
import { groundedRules, type App } from './model.js';
import { columnOf, hasProbabilities, openScope, type Member, type Scope } from './scope.js';

export interface Request {
  readonly q: string;
  readonly above: number;
  readonly below: number;
  readonly sort?: string;
}

/** Which rows `r` a request asks for. */
export interface Selection extends Conditions {
  readonly scope: Scope;
  /** The SQL condition for the requested range of probabilities. */
  readonly likely: string;
  readonly order?: { readonly value: string; readonly direction: string };
}

const CERTAINTY = 'dd_certainty';
const TIMED_OUT = '57014';

function orderOf(
  self: Member,
  sort = hasProbabilities(self) ? '-expectation' : '',
): Selection['order'] {
  if (sort === '') return undefined;
  const name = sort.replace(/^-/, '');
  const direction = `${name === sort ? 'ASC' : 'DESC'} NULLS LAST`;
  if (name === CERTAINTY && hasProbabilities(self))
    return { value: 'abs(r.expectation - 0.5)', direction };
  const [field] = fieldsOf(self, [name]);
  if (field)
    return { value: columnOf(self, name) + (field.type === 'json' ? '::text' : ''), direction };
  const columns = self.table.columns.map(({ name }) => name);
  throw new UserError(`${self.relation.name} has no column ${name} to sort by`, {
    hint: didYouMean(name, columns),
  });
}

export async function selectionFor(
  db: Connection,
  app: App,
  relation: Relation,
  { q, above, below, sort }: Request,
): Promise<Selection> {
  const scope = await openScope(db, app.program, relation, q);
  const probable = hasProbabilities(scope[0]);
  if (!probable && (above > 0 || below < 1)) {
    const hint = relation.variable ? 'run `deepdive run`' : 'only a variable relation has them';
    throw new UserError(`${relation.name} has no probabilities`, { hint });
  }
  const rules = probable && q.includes(WEIGHT_FIELD) ? await groundedRules(db, app, relation) : [];
  return {
    scope,
    ...conditionsOf(scope, rules, q),
    likely: above > 0 || below < 1 ? `expectation BETWEEN ${above} AND ${below}` : 'true',
    order: orderOf(scope[0], sort),
  };
}

/** Rethrows a timeout, or a database error that a value in the query caused, as a UserError. */
export function blameQuery(cause: unknown): never {
  if (sqlState(cause) === TIMED_OUT) {
    const hint = 'use rarer words, or mark the column `@searchable` so that it is indexed';
    throw new UserError('the search took too long', { hint, cause });
  }
  if (!isCausedBySql(cause)) throw cause;
  throw new UserError(`cannot search for that: ${cause.message}`, { cause });
}
