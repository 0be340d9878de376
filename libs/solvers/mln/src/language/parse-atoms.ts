// The files that list atoms: evidence, queries, and other engines' answers.
import { SourceError, type Range, type SourceFile } from '#base/diagnostics';
import { checkArity, isVariable, undeclared } from './check-rule.js';
import type { DeclaredFunction, Predicate, Program, Term } from './program.js';
import { Tokens, unsupported, type Place, type Token } from './tokens.js';

/** The probability of an atom marked `?`. It is unknown, even in a closed world. */
export const UNSTATED = -1;

export interface FactSink {
  /** `probability` is 1 for a true atom and 0 for a false one. May throw a SourceError. */
  fact(predicate: Predicate, constants: string[], probability: number, range: Range): void;
  value(callee: DeclaredFunction, constants: string[], result: string, range: Range): void;
}

/** A pattern of atoms. A variable's slot is the position of its first occurrence. */
export interface Query {
  readonly predicate: Predicate;
  readonly terms: readonly Term[];
  readonly place: Place;
}

function parsePredicate(tokens: Tokens, { predicates }: Program): Predicate {
  const name = tokens.word('a predicate');
  const predicate = predicates.get(name.value);
  if (!predicate) throw undeclared(name.value, name, predicates.keys());
  return predicate;
}

function parseArguments(tokens: Tokens, of: Predicate | DeclaredFunction): Token[] {
  const { start } = tokens.peek();
  if (of.types.length === 0 && !tokens.sees('(')) return [];
  tokens.expect('(');
  const constants = tokens.list(')', () => {
    const constant = tokens.constant();
    if (tokens.sees(',') || tokens.sees(')') || tokens.peek().startsLine) return constant;
    throw tokens.expected('`,` or `)`', 'put a constant with spaces or punctuation in "quotes"');
  });
  checkArity(of, constants.length, { start, end: tokens.end });
  return constants;
}

const valueOf = ({ value }: Token): string => value;

function parseValue(tokens: Tokens, program: Program, sink: FactSink): void {
  const result = tokens.constant();
  tokens.expect('=');
  const name = tokens.word('a function');
  const callee = program.functions.get(name.value);
  if (!callee) throw new SourceError(`the function \`${name.value}\` is not declared`, name);
  const constants = parseArguments(tokens, callee).map(valueOf);
  sink.value(callee, constants, result.value, { start: result.start, end: tokens.end });
}

/** With `isAnswer`, a number may follow an atom, as Alchemy writes its results. */
export function parseFacts(
  source: SourceFile,
  program: Program,
  sink: FactSink,
  isAnswer = false,
): void {
  const tokens = new Tokens(source);
  tokens.statements(() => {
    const { start } = tokens.peek();
    if (tokens.sees('=', 1)) return parseValue(tokens, program, sink);
    let number = tokens.signedNumber();
    if (number && tokens.sees(',')) {
      throw tokens.expected('an atom', 'write a probability with a point: 0.5');
    }
    const unstated = !number && tokens.skip('?');
    const negated = !unstated && tokens.skip('!');
    const predicate = parsePredicate(tokens, program);
    const constants = parseArguments(tokens, predicate).map(valueOf);
    if (tokens.peek().kind === 'number' && !tokens.peek().startsLine) {
      if (isAnswer) number = tokens.take();
      else if (tokens.peek(1).startsLine) {
        const hint = 'a probability goes before its atom';
        throw unsupported("Alchemy's real-valued atoms", tokens.peek(), hint);
      }
    }
    tokens.skip('.');
    const stated = Number(number?.value ?? 1);
    if (stated < 0 || stated > 1) throw new SourceError('a probability is from 0 to 1', number!);
    const probability = unstated ? UNSTATED : negated ? 1 - stated : stated;
    sink.fact(predicate, constants, probability, { start, end: tokens.end });
  });
}

export function wholePredicate(predicate: Predicate, place = predicate.place): Query {
  return {
    predicate,
    terms: predicate.types.map((_, slot) => ({ kind: 'variable', slot })),
    place,
  };
}

/** Predicates and patterns such as `Friends(Anna, x)`, between commas or on lines of their own. */
export function parseQueries(source: SourceFile, program: Program): Query[] {
  const tokens = new Tokens(source);
  const queries: Query[] = [];
  tokens.statements(() => {
    const { start } = tokens.peek();
    const predicate = parsePredicate(tokens, program);
    const given = tokens.sees('(') ? parseArguments(tokens, predicate) : undefined;
    const place = { source, range: { start, end: tokens.end } };
    const terms = given?.map((token, at): Term => {
      if (!isVariable(token)) return { kind: 'constant', text: token.value };
      const slot = given.findIndex((other) => isVariable(other) && other.value === token.value);
      if (predicate.types[slot] === predicate.types[at]) return { kind: 'variable', slot };
      throw new SourceError(`\`${token.value}\` has two types`, token);
    });
    queries.push(terms ? { predicate, terms, place } : wholePredicate(predicate, place));
    if (!tokens.skip(',')) tokens.skip('.');
  });
  return queries;
}

/** An atom as Tuffy writes it. */
export function formatAtom(predicate: string, constants: readonly string[]): string {
  if (constants.length === 0) return predicate;
  return `${predicate}(${constants.map((constant) => JSON.stringify(constant)).join(', ')})`;
}
