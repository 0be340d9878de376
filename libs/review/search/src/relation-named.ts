import { didYouMean, UserError } from '#base/diagnostics';
import { foldName, type Program, type Relation } from '#language/ddlog';

export function relationNamed({ relations }: Program, given: string): Relation {
  const found = relations.find(({ name }) => name === foldName(given));
  if (found) return found;
  const known = relations.map(({ name }) => name);
  throw new UserError(`there is no relation ${given}`, { hint: didYouMean(given, known) });
}

/** The variable relation that a user means by `R` or `R_inference`. */
export function variableNamed({ relations }: Program, given: string): Relation {
  const variables = relations.filter(({ variable }) => variable);
  const named = (wanted: string): Relation | undefined =>
    variables.find(({ name }) => name === wanted);
  const found = named(foldName(given)) ?? named(foldName(given).replace(/_inference$/, ''));
  if (found) return found;
  const known = variables.map(({ name }) => name);
  throw new UserError(`${given} is not a relation of random variables`, {
    hint: didYouMean(given, known) ?? `those are ${known.join(', ') || 'none so far'}`,
  });
}
