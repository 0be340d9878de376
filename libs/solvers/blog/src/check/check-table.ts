import { SourceError } from '#base/diagnostics';
import { literal, type Signature, type Term } from '../model.js';
import type { Expression, ExpressionOf } from '../syntax/syntax-tree.js';
import type { ExpressionChecker } from './expression-checker.js';

export function isTable(body: Expression): body is ExpressionOf<'call'> {
  return body.kind === 'call' && ['ListInterp', 'TabularInterp'].includes(body.name.text);
}

/** `ListInterp` lists the arguments that make a function true; `TabularInterp` adds the values. */
export function checkTable(
  { name, args, range }: ExpressionOf<'call'>,
  { parameters, type }: Signature,
  checker: ExpressionChecker,
): Term[][] {
  const isList = name.text === 'ListInterp';
  const columns = isList ? parameters : [...parameters, type];
  const [arity, ...entries] = args;
  if (isList && (type !== 'Boolean' || parameters.length === 0)) {
    throw new SourceError('`ListInterp` defines a Boolean function that has arguments', name.range);
  }
  if (arity?.kind !== 'literal' || arity.value !== parameters.length) {
    const message = `the first argument must be ${parameters.length}, the function's arity`;
    throw new SourceError(message, arity?.range ?? range);
  }
  if (entries.length % columns.length !== 0) {
    const hint = `each row is ${columns.join(', ')}`;
    throw new SourceError('the last row is incomplete', entries.at(-1)!.range, { hint });
  }
  return Array.from({ length: entries.length / columns.length }, (_, row) => [
    ...columns.map((column, i) =>
      checker.as(entries[row * columns.length + i], column, 'an entry'),
    ),
    ...(isList ? [literal(true, type, range)] : []),
  ]);
}
