import type { ExpressionParser } from './parse-expression.js';
import type { AnnotationUse } from './syntax-tree.js';
import type { TokenStream } from './token-stream.js';

/** In their arguments, `a = b` is a comparison rather than a name and its value. */
const TAKE_EXPRESSIONS = new Set(['weight', 'label', 'feature_value']);

export function parseAnnotations(
  input: TokenStream,
  expressions: ExpressionParser,
): AnnotationUse[] {
  const annotations: AnnotationUse[] = [];
  while (input.at('@')) {
    const first = input.next();
    const name = input.name("an annotation's name", 'write it as `@key`').text.toLowerCase();
    let args: AnnotationUse['args'] = [];
    if (input.at('(') && input.at(')', 1)) input.position += 2;
    else if (input.at('(') && !opensTerm(input, name)) {
      args = input.parenthesized('arguments', () => {
        const named = !TAKE_EXPRESSIONS.has(name) && input.atName() && input.at('=', 1);
        const key = named ? input.word() : undefined;
        if (named) input.position += 2;
        return { name: key, value: expressions.expression() };
      });
    }
    annotations.push({ name, args, range: input.since(first) });
  }
  return annotations;
}

/** In `@order_by (a + b)`, the parenthesis belongs to the value that is annotated. */
function opensTerm(input: TokenStream, name: string): boolean {
  const hasArguments = input.peek(1).kind === 'string' || (input.atName(1) && input.at('=', 2));
  return (
    name === 'order_by' && !hasArguments && input.peek().range.start > input.previous.range.end
  );
}
