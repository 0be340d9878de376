import { didYouMean } from './nearest.js';
import { UserError } from './user-error.js';

/** Throws for an unknown option, so that a misspelt one is not ignored. `owner` names the function. */
export function refuseUnknownOptions(
  given: object,
  names: readonly string[],
  owner?: string,
): void {
  const unknown = Object.keys(given).find((name) => !names.includes(name));
  if (unknown === undefined) return;
  throw new UserError(`${owner ? `${owner} has` : 'there is'} no option \`${unknown}\``, {
    hint: didYouMean(unknown, names) ?? `the options are ${names.join(', ')}`,
  });
}
