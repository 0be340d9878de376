import type { Diagnostic, SourceFile } from '#diagnostics';
import { excerpt, Report } from './report.js';
import { PRECEDENCE } from './syntax/parse-expression.js';
import { parse } from './syntax/parse.js';
import {
  expressionsIn,
  ungrouped,
  type Arithmetic,
  type Expression,
  type ExpressionOf,
} from './syntax/syntax-tree.js';

/** The pairs of equal precedence for which `(a ∘ b) • c` is `a ∘ (b • c)`. */
const ASSOCIATIVE = new Set(['+ +', '+ -', '* *', '|| ||', '& &']);

/** A warning for each expression that the original DeepDive, with no precedence, read otherwise. */
export function precedenceNotes({ text }: SourceFile): Diagnostic[] {
  const notes = new Report();
  const expressions = parse(text, 'program', new Report()).statements.flatMap(expressionsIn);
  const inner = new Set(
    expressions.flatMap((each) => (each.kind === 'arithmetic' ? [each.left, each.right] : [])),
  );
  for (const expression of expressions) {
    let theirs: string | undefined;
    if (expression.kind === 'cast') theirs = castReading(expression, text);
    if (expression.kind === 'arithmetic' && !inner.has(expression)) {
      theirs = chainReading(expression, text);
    }
    if (!theirs) continue;
    notes.warning(
      'precedence',
      expression.range,
      `this is \`${ourReading(expression, text)}\`, but the original DeepDive read \`${theirs}\``,
      expression.kind === 'cast'
        ? 'if its reading is the one that you want, write that'
        : 'add the parentheses of the one that you want',
    );
  }
  return notes.diagnostics();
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

/** There, each operator took all that followed it as its right operand. */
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

/** There, `(a / b) :: float` lost its parentheses on the way to SQL. */
function castReading({ operand, type }: ExpressionOf<'cast'>, text: string): string | undefined {
  const inside = ungrouped(operand);
  if (inside.kind !== 'arithmetic') return undefined;
  const { operands, operators } = chainOf(inside);
  const first = excerpt(text, operands[0].range);
  const rest = excerpt(text, { start: operands[1].range.start, end: inside.range.end });
  return `${first} ${operators[0]} ${operands.length > 2 ? `(${rest})` : rest}::${type.text}`;
}
