import { parseAnnotations } from './parse-annotations.js';
import type { ExpressionParser } from './parse-expression.js';
import { parseType } from './parse-type.js';
import type { ColumnDeclaration, Name, RowType, StatementOf } from './syntax-tree.js';
import type { TokenStream } from './token-stream.js';

type Parsed<Kind extends 'relation' | 'function'> = Omit<
  StatementOf<Kind>,
  'annotations' | 'range'
>;

const FORMATS = ['tsj', 'tsv', 'json'] as const;
export const FUNCTION_FORM =
  'write `function f over (…) returns (…) implementation "udf/f.py" handles tsj lines.`';

export function parseRelation(
  input: TokenStream,
  expressions: ExpressionParser,
): Parsed<'relation'> {
  const name = input.name("a relation's name", 'write `name(column type, …).`');
  const variable = input.accept('?');
  const columns = parseColumns(input, expressions);
  if (input.at('Categorical') && input.at('(', 1)) {
    const first = input.peek();
    input.position += input.closing(1);
    input.accept(')');
    const keys = columns.map((column) => `@key ${column.name.text} ${column.type.text}`);
    const hint = `give the category a column: \`${name.text}?(${keys.join(', ')}, category int).\``;
    input.abandon(
      'old-categorical',
      input.since(first),
      '`Categorical(N)` is no longer DDlog',
      hint,
    );
  }
  return { kind: 'relation', name, variable, columns };
}

export function parseFunction(
  input: TokenStream,
  expressions: ExpressionParser,
): Parsed<'function'> {
  input.next();
  const name = input.name("a function's name", FUNCTION_FORM);
  if (input.accept('returns')) {
    const returns = parseRowType(input, expressions);
    const command = parseCommand(input);
    if (input.at('handles'))
      input.abandon('reasoner-form', name.range, 'this function has no `over`', FUNCTION_FORM);
    return { kind: 'function', name, returns, command };
  }
  input.expect('over', FUNCTION_FORM);
  const over = parseRowType(input, expressions);
  input.expect('returns', FUNCTION_FORM);
  const returns = parseRowType(input, expressions);
  const implementation = parseImplementation(input);
  while (input.at('implementation')) {
    const { range } = parseImplementation(input).command;
    const message = "only a function's first implementation is run";
    input.report.warning('unused-implementation', range, message, 'remove this one');
  }
  return { kind: 'function', name, over, returns, ...implementation };
}

function parseCommand(input: TokenStream): Name {
  input.expect('implementation', FUNCTION_FORM);
  if (input.peek().kind !== 'string') input.unexpected('a command in quotes', FUNCTION_FORM);
  const { text, range } = input.next();
  return { text, range };
}

function parseImplementation(input: TokenStream): {
  command: Name;
  format?: (typeof FORMATS)[number];
} {
  const command = parseCommand(input);
  // A file that has a runtime of its own needs no protocol. The checker knows which files do.
  if (input.at('.')) return { command };
  input.expect('handles', FUNCTION_FORM);
  const format = FORMATS.find((each) => input.accept(each));
  if (!format) input.unexpected('`tsj`, `tsv` or `json`', 'most functions say `handles tsj lines`');
  input.expect('lines', FUNCTION_FORM);
  return { command, format };
}

function parseRowType(input: TokenStream, expressions: ExpressionParser): RowType {
  if (input.at('(')) return { kind: 'columns', columns: parseColumns(input, expressions) };
  const hint = 'write `(column type, …)` or `rows like relation`';
  if (!input.accept('rows')) input.unexpected('`(` or `rows like`', hint);
  input.expect('like', hint);
  return { kind: 'like', relation: input.name("a relation's name", hint) };
}

function parseColumns(input: TokenStream, expressions: ExpressionParser): ColumnDeclaration[] {
  return input.parenthesized('columns', () => {
    const annotations = parseAnnotations(input, expressions);
    const hint = input.at(',', -1) ? 'remove the comma before it' : 'write `name type`';
    return { annotations, name: input.name("a column's name", hint), type: parseType(input) };
  });
}
