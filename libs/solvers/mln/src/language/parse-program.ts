// One grammar parses both dialects. Syntax that only one of them has is noted in `dialectHints`,
// from which the dialect is guessed.
import { ReportedError, SourceError, type SourceFile } from '#base/diagnostics';
import { checkRule, constantsOf, type Declarations, type ParsedRule } from './check-rule.js';
import { parseExpression } from './parse-expression.js';
import type { Dialect, Program, Rule } from './program.js';
import { describeAt, MOST_MISTAKES, Tokens, unsupported, type Token } from './tokens.js';

const LONGEST_RANGE = 10_000_000;

function refuseByName(tokens: Tokens): void {
  const first = tokens.peek();
  if (tokens.sees('#') && tokens.sees('include', 1)) {
    const hint = 'give each .mln file as a program; functions in C++ cannot be linked';
    throw unsupported('`#include` lines', first, hint);
  }
  if (tokens.sees('*') && tokens.sees('*', 1)) {
    throw unsupported('completely specified predicates (`**`)', first, 'use one `*`');
  }
  if ((tokens.sees('FD') && tokens.sees(':', 1)) || tokens.sees('DEPENDENCY', 1)) {
    throw unsupported('functional dependencies', first, 'mark the dependent argument with `!`');
  }
  for (let at = 1; !tokens.peek(at).startsLine; at++) {
    if (tokens.sees(':-', at)) {
      throw unsupported('Datalog rules (`:-`)', tokens.peek(at), 'give their results as evidence');
    }
    if (tokens.sees(':=', at)) {
      const hint = 'declare the predicate with `*`, and list its possible atoms as `?` evidence';
      throw unsupported('scoping rules (`:=`)', tokens.peek(at), hint);
    }
  }
}

/** Whether a declaration, `Name(type, type!)`, comes next, and not the start of a formula. */
function seesSignature(tokens: Tokens, at: number): boolean {
  if (tokens.peek(at++).kind !== 'word') return false;
  if (tokens.sees('(', at) && !tokens.peek(at).startsLine) {
    do at++;
    while (tokens.peek(at).kind === 'word' || tokens.sees(',', at) || tokens.sees('!', at));
    if (!tokens.sees(')', at++)) return false;
  } else if (!tokens.peek(at).startsLine) return false;
  const joins = ['v', '^', ',', '=>', '<=>'].some((joint) => tokens.sees(joint, at));
  return !joins && (tokens.peek(at).startsLine || tokens.peek(at).kind === 'word');
}

function parseDomain(tokens: Tokens, declared: Declarations): void {
  const constants = constantsOf(declared, tokens.take().value);
  tokens.expect('=');
  tokens.expect('{');
  const items = tokens.list('}', () => (tokens.sees('...') ? tokens.take() : tokens.constant()));
  items.forEach((item, at) => {
    if (item.kind !== 'symbol') return void constants.add(item.value);
    const [first, last] = [items[at - 1], items[at + 1]].map((end) => Number(end?.value));
    if (
      ![first, last].every(Number.isSafeInteger) ||
      last < first ||
      last - first > LONGEST_RANGE
    ) {
      throw new SourceError(
        '`...` goes between two rising integers, at most 10 million apart',
        item,
      );
    }
    for (let number = first + 1; number < last; number++) constants.add(String(number));
  });
}

function parsePredicate(tokens: Tokens, declared: Declarations, dialectHints: Set<Dialect>): void {
  const closed = tokens.skip('*');
  if (closed) dialectHints.add('tuffy');
  const { value: name, start } = tokens.take();
  const exclusive: number[] = [];
  let position = 0;
  const argument = (): string => {
    const type = tokens.word('a type').value;
    if (tokens.peek().kind === 'word' && tokens.take()) dialectHints.add('tuffy');
    if (tokens.skip('!')) exclusive.push(position);
    position++;
    return type;
  };
  const types = !tokens.peek().startsLine && tokens.skip('(') ? tokens.list(')', argument) : [];
  const place = { source: tokens.source, range: { start, end: tokens.end } };
  declared.predicates.set(name, { name, types, closed, exclusive, place });
}

function parseFunction(tokens: Tokens, declared: Declarations): void {
  const [result, name] = [tokens.take().value, tokens.take().value];
  tokens.expect('(');
  const types = tokens.list(')', () => tokens.word('a type').value);
  declared.functions.set(name, { name, types, result });
}

function parseWeight(tokens: Tokens, dialectHints: Set<Dialect>): ParsedRule['weight'] {
  const marked = tokens.skip('@');
  if (marked) dialectHints.add('tuffy');
  if (tokens.peek().kind === 'word' && tokens.sees(':', 1)) {
    dialectHints.add('tuffy');
    const variable = tokens.take();
    tokens.take();
    return variable;
  }
  const number: Token | undefined = tokens.signedNumber();
  if (!number && marked) throw tokens.expected('a weight');
  if (tokens.sees(':')) throw unsupported("Alchemy's utilities", tokens.peek());
  if (!number) return { kind: 'missing' };
  if (tokens.sees(',')) throw tokens.expected('a formula', 'write a weight with a point: 0.5');
  const value = Number(number.value);
  if (Math.abs(value) > 1e12) {
    const hint = 'for a hard formula, leave the weight out and end it with a period';
    throw new SourceError('this weight is too large', number, { hint });
  }
  return { kind: 'number', value, fixed: tokens.skip('.') || marked };
}

function parseRule(tokens: Tokens, dialectHints: Set<Dialect>): ParsedRule {
  const { start } = tokens.peek();
  let weight = parseWeight(tokens, dialectHints);
  const formulaStart = tokens.peek().start;
  const expression = parseExpression(tokens, dialectHints);
  if (tokens.sees('.')) {
    if (weight.kind !== 'missing') {
      throw new SourceError('a formula has a weight or a final period, not both', tokens.peek(), {
        hint: 'the period makes it hard',
      });
    }
    tokens.take();
    weight = { kind: 'hard' };
  } else if (!tokens.peek().startsLine) throw tokens.expected('v, ^, =>, <=> or a new line');
  if (weight.kind === 'missing') dialectHints.add('alchemy');
  const place = { source: tokens.source, range: { start, end: tokens.end } };
  return { weight, expression, place, formulaStart };
}

/** Tuffy's `[Label] "name"` names the next rule in its logs, and changes no result. */
function skipLabel(tokens: Tokens): boolean {
  if (!tokens.sees('[') || !(tokens.sees('Label', 1) || tokens.sees('Label', 2))) return false;
  while (tokens.skip('[') || tokens.skip('+') || tokens.skip('Label'));
  tokens.expect(']');
  return Boolean(tokens.constant());
}

export function parseProgram(sources: readonly SourceFile[], named?: Dialect): Program {
  const declared: Declarations = {
    predicates: new Map(),
    functions: new Map(),
    constants: new Map(),
  };
  const dialectHints = new Set<Dialect>();
  const parsed: ParsedRule[] = [];
  for (const source of sources) {
    const tokens = new Tokens(source);
    tokens.statements(() => {
      refuseByName(tokens);
      const starred = Number(tokens.sees('*'));
      const first = tokens.peek(starred);
      const isNew = first.kind === 'word' && !declared.predicates.has(first.value);
      if (isNew && tokens.sees('=', 1) && tokens.sees('{', 2)) {
        dialectHints.add('alchemy');
        parseDomain(tokens, declared);
      } else if (isNew && seesSignature(tokens, starred))
        parsePredicate(tokens, declared, dialectHints);
      else if (
        isNew &&
        /^\p{Ll}/u.test(first.value) &&
        tokens.sees('(', 2) &&
        seesSignature(tokens, 1)
      ) {
        dialectHints.add('alchemy');
        parseFunction(tokens, declared);
      } else if (skipLabel(tokens)) dialectHints.add('tuffy');
      else parsed.push(parseRule(tokens, dialectHints));
    });
  }

  const dialect = named ?? (dialectHints.has('tuffy') ? 'tuffy' : 'alchemy');
  const rules: Rule[] = [];
  const mistakes: string[] = [];
  for (const rule of parsed) {
    try {
      rules.push(checkRule(rule, declared, dialect));
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      const place = { ...rule.place, range: error.range };
      if (mistakes.push(describeAt(place, error.message, error.hint)) === MOST_MISTAKES) break;
    }
  }
  if (mistakes.length > 0) throw new ReportedError(mistakes.join('\n\n'));
  return {
    sources,
    dialect,
    dialectGuessed: !named && dialectHints.size === 0,
    ...declared,
    rules,
  };
}
