import { foldName } from '../names.js';
import type { Reporter } from '../reporter.js';
import { tokenize } from './lexer.js';
import { parseAnnotations } from './parse-annotations.js';
import { parseFunction, parseRelation } from './parse-declaration.js';
import { ExpressionParser } from './parse-expression.js';
import { RuleParser } from './parse-rule.js';
import type { Statement, SyntaxTree } from './syntax-tree.js';
import { AbandonedStatement, TokenStream } from './token-stream.js';

const AFTER_HEAD = new Set([':-', '*', '|', '=', '=>', '^']);

/** Parses what it can. After a fault it goes on from the end of that statement. */
export function parse(text: string, goal: 'program' | 'query', report: Reporter): SyntaxTree {
  const input = new TokenStream(tokenize(text, report), report);
  const statements: Statement[] = [];
  const damagedNames = new Set<string>();
  while (input.peek().kind !== 'end') {
    const start = input.position;
    try {
      const statement = parseStatement(input, goal);
      if (!input.accept('.') && !(goal === 'query' && input.peek().kind === 'end')) {
        reportMissingPeriod(input, statement);
      }
      statements.push(statement);
    } catch (error) {
      if (!(error instanceof AbandonedStatement)) throw error;
      skipStatement(input, start, damagedNames);
    }
  }
  return { statements, damagedNames };
}

function parseStatement(input: TokenStream, goal: 'program' | 'query'): Statement {
  const first = input.peek();
  const expressions = new ExpressionParser(input);
  const rules = new RuleParser(input, expressions);
  if (goal === 'query' ? separatorAhead(input) !== ':-' : input.at('?-')) {
    return { ...rules.query(), annotations: [], range: input.since(first) };
  }
  const annotations = parseAnnotations(input, expressions);
  const place = (): Pick<Statement, 'annotations' | 'range'> => ({
    annotations,
    range: input.since(first),
  });
  if (atFunction(input)) return { ...parseFunction(input, expressions), ...place() };
  if (atRelation(input)) return { ...parseRelation(input, expressions), ...place() };
  return { ...(input.at('+=', 1) ? rules.call() : rules.rule(annotations)), ...place() };
}

function separatorAhead(input: TokenStream): string {
  let ahead = 0;
  while (!input.at(':-', ahead) && !input.at('?-', ahead) && !input.endsStatement(ahead)) ahead++;
  return input.word(ahead);
}

function atFunction(input: TokenStream): boolean {
  return input.at('function') && input.atName(1);
}

function endsHead(input: TokenStream, closing: number): boolean {
  const isOr =
    input.at('v', closing + 1) && (input.atName(closing + 2) || input.at('!', closing + 2));
  return input.at(')', closing) && (isOr || AFTER_HEAD.has(input.word(closing + 1)));
}

/**
 * Whether a relation's declaration is ahead: two words in a row (a column and its type), and no
 * body after it.
 */
function atRelation(input: TokenStream): boolean {
  if (input.at('?', 1)) return true;
  if (!input.at('(', 1)) return false;
  const closing = input.closing(1);
  if (endsHead(input, closing) || input.at(',', closing + 1)) return false;
  let hasColumn = false;
  for (let ahead = 2; ahead < closing; ahead++) {
    if (input.at(':-', ahead) || input.at('then', ahead)) return false;
    hasColumn ||= input.atName(ahead) && (input.atName(ahead + 1) || input.at(':', ahead + 1));
  }
  return hasColumn;
}

/** Reports a missing period. The statement is kept if what follows is clearly another statement. */
function reportMissingPeriod(input: TokenStream, statement: Statement): void {
  const anotherFollows =
    input.peek().kind === 'end' ||
    input.at('@') ||
    input.at('?-') ||
    input.at('+=', 1) ||
    atFunction(input) ||
    atRelation(input) ||
    (input.atName() && input.at('(', 1) && endsHead(input, input.closing(1)));
  if (anotherFollows) {
    const { end } = statement.range;
    const message = 'this statement does not end in a period';
    return input.report.error('missing-period', { start: end, end }, message, 'add `.` here');
  }
  if (!('tail' in statement)) input.unexpected('`.`', 'a declaration ends in a period');
  const isOldSuffix = (input.at('weight') || input.at('label')) && input.at('=', 1);
  input.unexpected(
    '`,` or `.`',
    isOldSuffix
      ? `write \`@${input.word()}(…)\` before the rule`
      : 'separate the parts of a body with commas, and end the rule with a period',
  );
}

/**
 * Skips a statement that has a syntax error. It notes the names that the statement may define, so
 * that their uses are not reported too.
 */
function skipStatement(input: TokenStream, start: number, damagedNames: Set<string>): void {
  // The period in `r.x`, `.5` or `1.)` does not end a statement.
  const ends = (): boolean =>
    input.at('.', -1) && (input.peek().range.start > input.previous.range.end || input.at('(', 1));
  do input.next();
  while (input.peek().kind !== 'end' && !ends());
  const end = input.position;

  input.position = start;
  const margin = input.peek().indent ?? 0;
  while (input.at('@')) input.position += input.at('(', 2) ? input.closing(2) + 1 : 2;
  const head = input.position;
  for (let at = start; at < end; at++) {
    const { kind, text, indent = Infinity } = input.tokens[at];
    const defines = at === head || indent <= margin || input.tokens[at - 1]?.text === 'function';
    if (kind === 'name' && defines) damagedNames.add(foldName(text));
  }
  input.position = end;
}
