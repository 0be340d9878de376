import { describeError, SourceError } from '#base/diagnostics';
import { BUILTINS } from '../library/builtins.js';
import { defaultValue, type TermOf } from '../model.js';
import type { Value } from '../world/value.js';
import type { Code, Names } from './linker.js';

export function isStackOverflow(error: unknown): boolean {
  return describeError(error).includes('call stack');
}

/** Gives an error from a built-in function or a distribution the source range of the call. */
export function locateError({ name, range }: TermOf<'builtin' | 'draw'>, cause: unknown): unknown {
  if (isStackOverflow(cause)) return cause;
  const where = /^\w/.test(name) ? `in \`${name}\`, ` : '';
  return new SourceError(`${where}${describeError(cause)}`, range, { cause });
}

/** Code for a call of a built-in. A null argument makes the result null, or false if Boolean. */
export function writeBuiltin(term: TermOf<'builtin'>, args: readonly Code[], names: Names): Code {
  const apply = BUILTINS.get(term.name)![term.overload].apply as (...args: Value[]) => Value;
  const ofNull = defaultValue(term.type);
  const checked = (values: Value[]): Value => {
    try {
      const result = values.includes(null) ? ofNull : apply(...values);
      if (result !== result) throw new Error('the result is not a number');
      return result;
    } catch (cause) {
      throw locateError(term, cause);
    }
  };
  if (args.length !== 2 || !isNative(term)) return names.call(checked, `[${args.join(', ')}]`);
  // Use JavaScript's own operator, and fall back to `checked` only for null or NaN.
  const [a, b, result] = [names.temporary(), names.temporary(), names.temporary()];
  const isSound = `${a} !== null && ${b} !== null && ${result} === ${result}`;
  return `(${a} = ${args[0]}, ${b} = ${args[1]}, ${result} = ${a} ${term.name} ${b},
    ${isSound} ? ${result} : ${names.call(checked, `[${a}, ${b}]`)})`;
}

/** Whether JavaScript has an operator with the same name and meaning. */
function isNative({ name, type }: TermOf<'builtin'>): boolean {
  return (
    ['<', '>', '<=', '>='].includes(name) ||
    (type === 'Real' && ['+', '-', '*', '/'].includes(name))
  );
}
