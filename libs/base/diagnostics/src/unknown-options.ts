import { didYouMean } from './nearest.js';
import { UserError } from './user-error.js';

/** A misspelt option would otherwise be passed over in silence. `owner` is what takes them. */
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
