import { isAtom, type Term } from '../model.js';
import { same } from '../world/value.js';
import type { Code, Linker, Names } from './linker.js';

export type Write = (term: Term, names: Names) => Code;

/**
 * The most keys of a `case` in one closure. JavaScript's parser recurses for each `?:`, and would
 * overflow its stack, so further keys go in another closure.
 */
export const MOST_KEYS = 200;

/** Code for an `if` or a `case`. Its branches may be values or distributions. */
export function writeChoice(
  term: Term,
  names: Names,
  linker: Linker,
  writeValue: Write,
  writeBranch: Write,
): Code {
  const [subject, first, ...others] = term.args;
  const value = writeValue(subject, names);
  if (term.kind === 'if') {
    return `(${value} ? ${writeBranch(first, names)} : ${writeBranch(others[0], names)})`;
  }
  const held = names.temporary();
  let code = '';
  for (let i = 0; i < Math.min(others.length, 2 * MOST_KEYS); i += 2) {
    const key = writeValue(others[i], names);
    const isMatch = isAtom(others[i]) ? `${held} === ${key}` : names.call(same, held, key);
    code += `${isMatch} ? ${writeBranch(others[i + 1], names)} : `;
  }
  const rest = { ...term, args: [subject, first, ...others.slice(2 * MOST_KEYS)] };
  const otherwise =
    rest.args.length > 2
      ? names.call(
          linker.link((own) => writeChoice(rest, own, linker, writeValue, writeBranch)),
          'f',
        )
      : writeBranch(first, names);
  return `(${held} = ${value}, ${code}${otherwise})`;
}
