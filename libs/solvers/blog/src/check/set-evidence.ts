// `obs {b for Blip b} = {B1, B2};` says that the set has two objects, and names them in an order
// that is uniformly random: B1 is a choice from the set, and B2 a choice from the rest.
import { SourceError } from '#base/diagnostics';
import { literal, type Term } from '../model.js';
import type { Name, StatementOf } from '../syntax/syntax-tree.js';
import type { Declarations } from './declarations.js';
import { equality } from './expression-checker.js';
import { resolveOverload } from './resolve-overload.js';

/** If an observation is set evidence, declares the names that it introduces and returns them. */
export function declareSymbols(
  { subject, value }: StatementOf<'obs'>,
  declarations: Declarations,
): Name[] | undefined {
  if (subject.kind !== 'comprehension' || value.kind !== 'set') return undefined;
  const isNew = (name: Name): boolean => !declarations.meanings.has(name.text);
  const names = value.items.flatMap((item) =>
    item.kind === 'call' && item.args.length === 0 && isNew(item.name) ? item.name : [],
  );
  if (names.length === 0 && value.items.length > 0) return undefined;
  if (names.length < value.items.length) {
    throw new SourceError('this set mixes new names with known objects', value.range, {
      hint: 'give each of its objects a new name, or check the spelling',
    });
  }
  const { head, domain } = subject;
  const [{ name: variable, type }, second] = domain.parameters;
  if (names.length > 0 && (second || head.kind !== 'call' || head.name.text !== variable.text)) {
    throw new SourceError('only a set of the form `{x for T x : …}` can be named', subject.range);
  }
  for (const name of names) declarations.addFunction('random', name, [], type);
  return names;
}

/** The claim about the set's size, and the distribution of each new name. */
export function checkSetEvidence(
  set: Term,
  symbols: readonly Term[],
): { claim: Term; bodies: Term[] } {
  const { range } = set;
  const size = resolveOverload('builtin', 'size', [set], range);
  const bodies = symbols.map(({ type }, i) => {
    const taken: Term = { kind: 'list', args: symbols.slice(0, i), type: `${type}[]`, range };
    const rest = resolveOverload('builtin', '\\', [set, taken], range);
    return resolveOverload('draw', 'UniformChoice', [rest], range);
  });
  return { claim: equality(size, literal(symbols.length, 'Integer', range), range), bodies };
}
