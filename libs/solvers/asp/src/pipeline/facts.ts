import { counted, didYouMean, UserError } from '#base/diagnostics';
import type { InputRelation, Relation, Row } from '#solvers/reasoning';
import { printedSymbols } from '../symbols/parse-symbol.js';
import { IDENTIFIER, type Sym } from '../symbols/symbol.js';
import { columnCodec } from './column-codec.js';

export function checkPredicate({ name }: Relation): void {
  if (IDENTIFIER.test(name) && name !== 'not') return;
  throw new UserError(`the relation ${name} cannot be a predicate in clingo`, {
    hint: 'give it a name that starts with a small letter, and goes on with letters, digits and _',
  });
}

function located(error: unknown, place: string): UserError {
  const { message, hint } = error as UserError;
  return new UserError(`${place}: ${message}`, { hint, cause: error });
}

/**
 * A relation's rows as facts. They are sorted, because their order decides which of several equally
 * good models clingo finds.
 */
export async function writeFacts(
  { name, columns, rows }: InputRelation,
  scale: number,
  signal: AbortSignal,
): Promise<string> {
  const codecs = columns.map((column) => columnCodec(column, scale));
  const facts: string[] = [];
  for await (const row of rows) {
    signal.throwIfAborted();
    const terms = codecs.map((codec, i) => {
      try {
        return codec.write(row[i]);
      } catch (error) {
        throw located(error, `${name}.${columns[i].name}`);
      }
    });
    facts.push(terms.join());
  }
  const declaration = `#defined ${name}/${columns.length}.\n`;
  if (facts.length === 0) return declaration;
  return `${declaration}${name}(${facts.sort().join(`).\n${name}(`)}).\n`;
}

/** The rows for the atoms of `output` in a printed model. */
export function* readRows(
  model: string,
  output: Relation,
  context: { path: string; scale: number; onNote: (line: string) => void },
): Generator<Row> {
  const { name, columns } = output;
  const codecs = columns.map((column) => columnCodec(column, context.scale));
  const others = new Set<string>();
  // An atom that is also shown as a term is printed twice.
  const seen = new Set<string>();
  let misfit: Sym | undefined;
  for (const [atom, text] of printedSymbols(model)) {
    if (atom.type !== 'function' || !atom.positive) continue;
    if (atom.name !== name) others.add(atom.name);
    else if (atom.arguments.length !== columns.length) misfit ??= atom;
    else if (seen.size < seen.add(text).size) {
      yield codecs.map((codec, i) => {
        try {
          return codec.read(atom.arguments[i]);
        } catch (error) {
          throw located(
            error,
            `${context.path}: ${text.slice(0, 200)} does not fit ${name}.${columns[i].name}`,
          );
        }
      });
    }
  }
  if (seen.size > 0) return;
  if (misfit) {
    const width = counted(columns.length, 'column');
    throw new UserError(`${context.path} shows ${misfit.toString()}, but ${name} has ${width}`);
  }
  const guess = didYouMean(name, others);
  context.onNote(
    `warning: the best model shows no ${name}/${columns.length}${guess ? `; ${guess}` : ''}`,
  );
}
