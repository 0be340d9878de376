import { counted, didYouMean, SourceError, type Range } from '#base/diagnostics';
import { BUILTINS } from './builtins.js';
import type { Expression } from './parse-expression.js';
import type {
  DeclaredFunction,
  Dialect,
  Formula,
  Predicate,
  Rule,
  Term,
  Variable,
  Weight,
} from './program.js';
import { unsupported, type Place, type Token } from './tokens.js';

export interface Declarations {
  readonly predicates: Map<string, Predicate>;
  readonly functions: Map<string, DeclaredFunction>;
  readonly constants: Map<string, Set<string>>;
}

export interface ParsedRule {
  /** A token names the variable that holds each grounding's weight. */
  readonly weight: Exclude<Weight, { kind: 'variable' }> | Token;
  readonly expression: Expression;
  readonly place: Place;
  readonly formulaStart: number;
}

interface Draft {
  readonly name: string;
  readonly uses: Range[];
  type?: string;
  perConstant: boolean;
}

type Scope = ReadonlyMap<string, number>;

export function isVariable({ kind, value }: Token): boolean {
  return kind === 'word' && /^[\p{Ll}_]/u.test(value);
}

export function constantsOf({ constants }: Declarations, type: string): Set<string> {
  if (!constants.has(type)) constants.set(type, new Set());
  return constants.get(type)!;
}

export function undeclared(name: string, range: Range, known: Iterable<string>): SourceError {
  return new SourceError(`the predicate \`${name}\` is not declared`, range, {
    hint: didYouMean(name, known) ?? `declare it in the program, as in \`${name}(person, city)\``,
  });
}

export function checkArity(
  { name, types }: Predicate | DeclaredFunction,
  count: number,
  range: Range,
): void {
  if (count === types.length) return;
  const message = `\`${name}\` takes ${counted(types.length, 'argument')}, not ${count}`;
  throw new SourceError(message, range, { hint: `it is declared as ${name}(${types.join(', ')})` });
}

function indivisible(range: Range): SourceError {
  const hint = 'remove the brackets; a condition in […] holds no atoms';
  return unsupported("Alchemy's indivisible formulas", range, hint);
}

/** Resolves a rule's names and infers its variables' types. Adds its constants to their types. */
export function checkRule(parsed: ParsedRule, declared: Declarations, dialect: Dialect): Rule {
  const drafts: Draft[] = [];
  const free = new Map<string, number>();
  const compared: [{ type?: string }, { type?: string }][] = [];
  const stars: Range[] = [];
  let inCondition = false;

  const declare = (name: string): number => drafts.push({ name, uses: [], perConstant: false }) - 1;

  function variable(name: string, range: Range, scope: Scope, type?: string): number {
    if (!scope.has(name) && !free.has(name)) free.set(name, declare(name));
    const slot = scope.get(name) ?? free.get(name)!;
    const draft = drafts[slot];
    draft.uses.push(range);
    if (type && (draft.type ??= type) !== type) {
      const message = `\`${name}\` has the type ${type} here, but ${draft.type} before`;
      throw new SourceError(message, range);
    }
    return slot;
  }

  function perConstant(
    { range }: Expression,
    operand: Expression,
    scope: Scope,
    type?: string,
  ): Term {
    if (operand.kind !== 'leaf' || !isVariable(operand.token) || scope.has(operand.token.value)) {
      throw new SourceError('`+` goes before a variable that is not quantified', range);
    }
    const slot = variable(operand.token.value, range, scope, type);
    drafts[slot].perConstant = true;
    return { kind: 'variable', slot };
  }

  function term(expression: Expression, scope: Scope, type?: string): Term {
    const { range } = expression;
    if (expression.kind === 'leaf') {
      const { token } = expression;
      if (isVariable(token)) {
        return { kind: 'variable', slot: variable(token.value, range, scope, type) };
      }
      if (type) constantsOf(declared, type).add(token.value);
      return { kind: 'constant', text: token.value, numeric: token.kind === 'number' };
    }
    if (!('name' in expression)) throw new SourceError('a formula cannot be an argument', range);
    const { name, operands } = expression;
    if (name === '+' && operands.length === 1) {
      return perConstant(expression, operands[0], scope, type);
    }
    const own = declared.functions.get(name);
    if (own) {
      checkArity(own, operands.length, range);
      const terms = operands.map((operand, at) => term(operand, scope, own.types[at]));
      return { kind: 'call', callee: own, terms };
    }
    const spelling = name === '/' && dialect === 'alchemy' ? 'dividedBy' : name;
    const callee = BUILTINS.get(`${spelling}/${operands.length}`);
    if (callee) {
      const terms = operands.map((operand) => term(operand, scope));
      const [a, b] = terms;
      if (a.kind === 'variable' && b?.kind === 'variable') {
        compared.push([drafts[a.slot], drafts[b.slot]]);
      }
      // In `P(t + 1)`, t gets the type of P's argument, unless another atom gives it one.
      for (const each of terms) {
        if (each.kind === 'variable' && type) compared.push([drafts[each.slot], { type }]);
      }
      return { kind: 'call', callee, terms };
    }
    if (inCondition && declared.predicates.has(name)) throw indivisible(range);
    if (expression.kind === 'operator' || declared.predicates.has(name)) {
      throw new SourceError('a formula cannot be an argument', range, {
        hint: 'join atoms with v, ^, => or <=>',
      });
    }
    const known = [...declared.functions.keys(), ...BUILTINS.keys()].map(
      (key) => key.split('/')[0],
    );
    const message = `there is no function \`${name}\` of ${counted(operands.length, 'argument')}`;
    throw new SourceError(message, range, {
      hint: known.includes(name) ? undefined : didYouMean(name, known),
    });
  }

  function atomOrTest(expression: Expression, scope: Scope): Formula {
    const { range } = expression;
    const name =
      'name' in expression ? expression.name : (expression as { token: Token }).token.value;
    const operands = 'operands' in expression ? expression.operands : [];
    const predicate = declared.predicates.get(name);
    if (predicate && inCondition) throw indivisible(range);
    if (predicate) {
      checkArity(predicate, operands.length, range);
      const terms = operands.map((operand, at) => term(operand, scope, predicate.types[at]));
      return { kind: 'atom', predicate, terms };
    }
    if (BUILTINS.get(`${name}/${operands.length}`)?.isTest) {
      return { kind: 'test', term: term(expression, scope) };
    }
    if (expression.kind === 'call' && !inCondition) {
      throw undeclared(name, range, declared.predicates.keys());
    }
    if (name === '*' && expression.kind === 'operator' && operands[0].kind !== 'leaf') {
      throw unsupported("Alchemy's hybrid formulas, with a real-valued term,", range);
    }
    term(expression, scope);
    throw new SourceError('expected an atom or a comparison', range);
  }

  function formula(expression: Expression, scope: Scope): Formula {
    if ('body' in expression) {
      const inner = new Map(scope);
      const slots = expression.variables.map((token) => {
        if (!isVariable(token)) throw new SourceError('a variable starts in lower case', token);
        inner.set(token.value, declare(token.value));
        return inner.get(token.value)!;
      });
      const body = formula(expression.body, inner);
      return {
        kind: expression.kind,
        slots: slots.filter((slot) => drafts[slot].uses.length),
        body,
      };
    }
    if (expression.kind !== 'operator') return atomOrTest(expression, scope);
    const { name, operands, range } = expression;
    const parts = (): Formula[] => operands.map((operand) => formula(operand, scope));
    if (name === 'v' || name === '^') return { kind: name === 'v' ? 'or' : 'and', parts: parts() };
    if (name === '!') return { kind: 'not', body: parts()[0] };
    if (name === '=>' || name === '<=>') {
      const [left, right] = parts();
      if (name === '<=>') return { kind: 'iff', left, right };
      return { kind: 'or', parts: [{ kind: 'not', body: left }, right] };
    }
    if (name === '[]') {
      const outer = inCondition;
      inCondition = true;
      const [condition] = parts();
      inCondition = outer;
      return condition;
    }
    if (name === '+' && operands.length === 1) throw unsupported('atoms marked with `+`', range);
    if (name !== '*' || operands.length > 1) return atomOrTest(expression, scope);
    const [atom] = parts();
    if (atom.kind !== 'atom') throw new SourceError('`*` goes before an atom', range);
    const star = { start: range.start, end: range.start + 1 };
    stars.push(star);
    return { ...atom, star };
  }

  function finish({ name, type, uses, perConstant }: Draft): Variable {
    const [stem] = name.split('-');
    if (stem !== name && (/-\d+$/.test(name) || drafts.some((other) => other.name === stem))) {
      throw new SourceError(`\`${name}\` would be one variable's name`, uses[0], {
        hint: 'put spaces around a minus',
      });
    }
    type ??= declared.constants.has('int') || uses.length === 0 ? 'int' : undefined;
    if (type) return { name, type, uses, perConstant };
    throw new SourceError(`\`${name}\` is in no atom, so its type is not known`, uses[0], {
      hint: `if it is a constant, write "${name}"`,
    });
  }

  const checked = formula(parsed.expression, new Map());
  for (let round = 0; round < compared.length; round++) {
    for (const [a, b] of compared) [a.type, b.type] = [a.type ?? b.type, b.type ?? a.type];
  }
  let weight: Weight;
  if ('startsLine' in parsed.weight) {
    const slot = free.get(parsed.weight.value);
    if (slot === undefined)
      throw new SourceError('the formula has no such variable', parsed.weight);
    weight = { kind: 'variable', slot };
  } else weight = parsed.weight;
  const { place, formulaStart } = parsed;
  return { weight, formula: checked, variables: drafts.map(finish), stars, place, formulaStart };
}
