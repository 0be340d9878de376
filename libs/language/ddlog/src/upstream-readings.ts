import type { Diagnostic, SourceFile } from '#base/diagnostics';
import { excerpt, Reporter } from './reporter.js';
import { PRECEDENCE } from './syntax/parse-expression.js';
import { parse } from './syntax/parse.js';
import {
  bodiesIn,
  expressionsIn,
  ungrouped,
  type Arithmetic,
  type Atom,
  type Body,
  type Expression,
  type ExpressionOf,
  type Statement,
} from './syntax/syntax-tree.js';

/** The pairs of equal precedence for which `(a ∘ b) • c` is `a ∘ (b • c)`. */
const ASSOCIATIVE = new Set(['+ +', '+ -', '* *', '|| ||', '& &']);

/**
 * A warning for each expression that the original DeepDive read otherwise. Most are due to its
 * lack of precedence, and have the code `precedence`; the rest have `upstream-reading`.
 */
export function precedenceNotes({ text }: SourceFile): Diagnostic[] {
  const notes = new Reporter();
  for (const statement of parse(text, 'program', new Reporter()).statements) {
    noteArithmetic(expressionsIn(statement), text, notes);
    noteRepeatedVariables(statement, notes);
    noteUniversals(statement, notes);
    noteNamedWeight(statement, notes);
  }
  return notes.diagnostics();
}

function noteArithmetic(expressions: readonly Expression[], text: string, notes: Reporter): void {
  const inner = new Set(
    expressions.flatMap((each) => (each.kind === 'arithmetic' ? [each.left, each.right] : [])),
  );
  for (const expression of expressions) {
    const isChain = expression.kind === 'arithmetic' && !inner.has(expression);
    const theirs =
      expression.kind === 'cast'
        ? castReading(expression, text)
        : isChain && chainReading(expression, text);
    if (!theirs) continue;
    const message = `this is \`${ourReading(expression, text)}\`, but the original DeepDive read \`${theirs}\``;
    notes.warning('precedence', expression.range, message, 'write out the one that you mean');
  }
}

function atomsOf(body: Body): Atom[] {
  return body.filter((part) => part.kind === 'call');
}

function variablesOf({ args }: Atom): ExpressionOf<'variable'>[] {
  return args.filter((argument) => argument.kind === 'variable');
}

/**
 * In DeepDive, a variable repeated in the atom that first named it did not make those columns
 * equal.
 */
function noteRepeatedVariables(statement: Statement, notes: Reporter): void {
  const heads = statement.kind === 'inference' ? statement.heads.map(({ atom }) => atom) : [];
  const atoms = heads.concat(bodiesIn(statement).flatMap(atomsOf));
  const firstAtoms = new Map<string, Atom>();
  for (const atom of atoms.sort((a, b) => a.range.start - b.range.start)) {
    for (const { name, range } of variablesOf(atom)) {
      if (!firstAtoms.has(name)) firstAtoms.set(name, atom);
      else if (firstAtoms.get(name) === atom) {
        const message = `the columns that have \`${name}\` must be equal, which the original DeepDive ignored`;
        notes.warning('upstream-reading', range, message, 'to ignore this column, write `_`');
      }
    }
  }
}

/** In DeepDive's `ALL[…]`, every row had to match the atom as well as pass the conditions. */
function noteUniversals(statement: Statement, notes: Reporter): void {
  const uses = new Map<string, number>();
  for (const { name } of bodiesIn(statement).flatMap(atomsOf).flatMap(variablesOf)) {
    uses.set(name, (uses.get(name) ?? 0) + 1);
  }
  const picksRows = (argument: Expression): boolean =>
    argument.kind === 'variable' ? uses.get(argument.name)! > 1 : argument.kind !== 'placeholder';
  for (const each of expressionsIn(statement)) {
    if (each.kind !== 'quantifier' || each.quantifier !== 'ALL') continue;
    const atoms = atomsOf(each.body);
    if (atoms.length < each.body.length && atoms.some(({ args }) => args.some(picksRows))) {
      notes.warning(
        'upstream-reading',
        each.range,
        'this tests the rows that match its atoms, but the original DeepDive failed if any row did not match',
        'to ask that of every row, give each column a new variable and compare it in a condition',
      );
    }
  }
}

/** In DeepDive, a weight that began with a string had no parameters. */
function noteNamedWeight({ annotations }: Statement, notes: Reporter): void {
  const weight = annotations.find(({ name, args }) => name === 'weight' && args.length > 1);
  const first = weight?.args[0].value;
  if (weight && first?.kind === 'literal' && first.literal.kind === 'string') {
    const message =
      'this learns a weight for each value, but the original DeepDive learned just one';
    notes.warning(
      'upstream-reading',
      weight.range,
      message,
      'for one weight, keep only the string',
    );
  }
}

function ourReading(expression: Expression, text: string): string {
  if (expression.kind !== 'arithmetic') return excerpt(text, expression.range);
  return [expression.left, expression.right]
    .map((side) =>
      side.kind === 'arithmetic' ? `(${ourReading(side, text)})` : ourReading(side, text),
    )
    .join(` ${expression.operator} `);
}

function chainOf(expression: Expression): { operands: Expression[]; operators: Arithmetic[] } {
  if (expression.kind !== 'arithmetic') return { operands: [expression], operators: [] };
  const [left, right] = [chainOf(expression.left), chainOf(expression.right)];
  return {
    operands: left.operands.concat(right.operands),
    operators: left.operators.concat(expression.operator, right.operators),
  };
}

/** In DeepDive, each operator took all that followed it as its right operand. */
function chainReading(expression: Expression, text: string): string | undefined {
  const { operands, operators } = chainOf(expression);
  const agrees = operators.slice(1).every((next, index) => {
    const before = operators[index];
    return PRECEDENCE[next] > PRECEDENCE[before] || ASSOCIATIVE.has(`${before} ${next}`);
  });
  if (agrees) return undefined;
  const [first, ...rest] = operands.map(({ range }) => excerpt(text, range));
  const opened = rest.map(
    (each, at) => ` ${operators[at]} ${at < rest.length - 1 ? '(' : ''}${each}`,
  );
  return first + opened.join('') + ')'.repeat(rest.length - 1);
}

/** In DeepDive, `(a / b) :: float` lost its parentheses on the way to SQL. */
function castReading({ operand, type }: ExpressionOf<'cast'>, text: string): string | undefined {
  const inside = ungrouped(operand);
  if (inside.kind !== 'arithmetic') return undefined;
  const { operands, operators } = chainOf(inside);
  const first = excerpt(text, operands[0].range);
  const rest = excerpt(text, { start: operands[1].range.start, end: inside.range.end });
  return `${first} ${operators[0]} ${operands.length > 2 ? `(${rest})` : rest}::${type.text}`;
}
