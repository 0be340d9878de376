// A categorical relation with `@votes` has a weight for each category, and for each pair of them.
// That suits a few classes, but not variables with categories of their own, as in entity linking.
// The compiler cannot tell which it has, so the data decides here.
import { select, type Connection } from '#base/database';
import { quoteName } from '#base/sql';
import { variablesTable, type InferenceRule } from '#language/ddlog';
import type { Model } from '#language/plan';

async function keepRules(
  model: Model,
  keep: (rule: InferenceRule) => boolean | Promise<boolean>,
): Promise<Model> {
  const rules = [];
  for (const each of model.rules) if (await keep(each.rule)) rules.push(each);
  return { ...model, rules };
}

/**
 * The part of a model that the sampler trains. It has no votes: they would explain the soft labels
 * fully, and leave the app's own rules nothing to learn. It has a base rate only where all variables
 * share their categories, since otherwise that could learn each soft label by heart.
 */
export function trainedRules(db: Connection, model: Model): Promise<Model> {
  return keepRules(model, async ({ role, heads, byCategory }) => {
    if (role !== 'base-rate' || !byCategory) return !role || role === 'base-rate';
    const table = quoteName(variablesTable(heads[0].relation));
    const query = `SELECT FROM ${table} HAVING min(dd__domain) = max(dd__domain)`;
    return (await select(db, query)).length > 0;
  });
}

/** A model without the confusion rules that have no weight in `weights`, a table of descriptions. */
export function withoutIdleRules(db: Connection, model: Model, weights: string): Promise<Model> {
  return keepRules(model, async ({ role, name }) => {
    const query = `SELECT FROM ${weights} WHERE starts_with(description, $1) LIMIT 1`;
    return role !== 'confusion' || (await select(db, query, [`${name}-`])).length > 0;
  });
}
