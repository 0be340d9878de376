import { counted, didYouMean, SourceError, type Range } from '#base/diagnostics';
import { BUILTINS } from '../library/builtins.js';
import { DISTRIBUTIONS } from '../library/distributions.js';
import { defaultValue, literal, type Binder, type Term, type Type } from '../model.js';
import type { Domain, Expression, ExpressionOf, Name } from '../syntax/syntax-tree.js';
import type { Declarations } from './declarations.js';
import { narrowBinder } from './narrow-binder.js';
import { resolveOverload } from './resolve-overload.js';
import { commonType, convert, fits } from './types.js';

export interface Local {
  readonly name: Name;
  readonly type: Type;
}

/**
 * Checks a call of something that is neither declared nor built in, such as `loadRealMatrix`.
 * Returns undefined if it does not know the name either.
 */
export type SpecialForm = (call: ExpressionOf<'call'>) => Term | undefined;

const TABLES = ['ListInterp', 'TabularInterp'];

function logic(kind: 'not' | 'and' | 'or', args: readonly Term[], range: Range): Term {
  return { kind, args, type: 'Boolean', range };
}

function conjuncts(term: Term): Term[] {
  return term.kind === 'and' ? term.args.flatMap(conjuncts) : [term];
}

/** Converts terms to their common type, or throws an error that calls them `what`. */
function unify(terms: readonly Term[], what: string): [Type, Term[]] {
  const type = commonType(terms.map((term) => term.type));
  if (type) return [type, terms.map((term) => convert(term, type, what))];
  const first = terms.find((term) => term.type !== 'null')!;
  const odd = terms.find((term) => !commonType([first.type, term.type])) ?? first;
  const hint = [first.type, odd.type].includes('Timestep')
    ? 'a timestep is written as in `@0`'
    : undefined;
  const message = `${what} must be of one type, but this is ${odd.type} and the first ${first.type}`;
  throw new SourceError(message, odd.range, { hint });
}

export function equality(left: Term, right: Term, range: Range): Term {
  return { kind: 'equal', args: unify([left, right], 'the two sides')[1], type: 'Boolean', range };
}

/** Resolves the names in expressions and infers their types. Throws at the first error. */
export class ExpressionChecker {
  constructor(
    private readonly declarations: Declarations,
    private readonly specialForm: SpecialForm,
    private readonly locals: readonly Local[] = [],
  ) {}

  /** A checker that also knows these variables. */
  with(locals: readonly Local[]): ExpressionChecker {
    const twice = locals.find(({ name }, i) =>
      locals.slice(0, i).some((l) => l.name.text === name.text),
    );
    if (twice) throw new SourceError(`\`${twice.name.text}\` is named twice`, twice.name.range);
    return new ExpressionChecker(this.declarations, this.specialForm, [...this.locals, ...locals]);
  }

  as(expression: Expression, type: Type, what: string): Term {
    return convert(this.check(expression), type, what);
  }

  check(expression: Expression): Term {
    const { range } = expression;
    switch (expression.kind) {
      case 'literal':
        return literal(expression.value, expression.type, range);
      case 'call':
        return this.call(expression);
      case 'operation':
        return this.operation(expression);
      case 'list':
        return this.list(expression.items, range);
      case 'set': {
        const [type, args] = unify(this.each(expression.items), "a set's items");
        return { kind: 'list', args, type: `{${type}}`, range };
      }
      case 'matrix': {
        const row = (items: readonly Expression[]): Term =>
          this.stack('hstack', this.each(items), range);
        return this.stack('vstack', expression.rows.map(row), range);
      }
      case 'map':
        throw new SourceError('a map as a value is not supported', range, {
          hint: 'a map is written inside `Categorical(…)`, or after `case … in`',
        });
      case 'if':
      case 'case':
        return this.choice(expression, (branches) => unify(this.each(branches), 'the branches'));
      case 'comprehension': {
        const { binders, condition, inner } = this.domain(expression.domain, range);
        const head = inner.check(expression.head);
        const type = expression.of === 'set' ? `{${head.type}}` : `${head.type}[]`;
        return { kind: 'comprehension', binders, args: [condition, head], type, range };
      }
      case 'exists': {
        const { binders, condition } = this.domain(expression.domain, range);
        return { kind: 'exists', binders, args: [condition], type: 'Boolean', range };
      }
    }
  }

  /**
   * Checks the body of a random function or a number statement. Unlike in other expressions, its
   * branches may be distributions.
   */
  dependency(expression: Expression, type: Type, what: string): Term {
    if (expression.kind === 'if' || expression.kind === 'case') {
      return this.choice(expression, (branches) => [
        type,
        branches.map((branch) => this.dependency(branch, type, what)),
      ]);
    }
    if (expression.kind !== 'call' || !this.isDistribution(expression.name.text)) {
      return this.as(expression, type, what);
    }
    const { name, args, range } = expression;
    if (name.text === 'Categorical') return this.categorical(expression, type, what);
    const isCoin = name.text === 'Bernoulli' && type === 'Boolean';
    const draw = resolveOverload(
      'draw',
      isCoin ? 'BooleanDistrib' : name.text,
      this.each(args),
      range,
    );
    if (convert(draw, type, what) === draw) return draw;
    throw new SourceError(`${what} must be ${type}, but this is ${draw.type}`, range);
  }

  domain(
    { parameters, condition }: Domain,
    range: Range,
  ): { binders: Binder[]; condition: Term; inner: ExpressionChecker } {
    const locals = parameters.map(({ name, type }) => ({
      name,
      type: this.declarations.type(type),
    }));
    const inner = this.with(locals);
    const conditions = new Set(
      condition && conjuncts(inner.as(condition, 'Boolean', 'a condition')),
    );
    const binders = locals.map(({ name, type }, i) => {
      const variable = { name: name.text, type, slot: this.locals.length + i, range: name.range };
      return narrowBinder(variable, conditions, this.declarations);
    });
    const [first = literal(true, 'Boolean', range), ...others] = conditions;
    return {
      binders,
      condition: others.reduce((a, b) => logic('and', [a, b], range), first),
      inner,
    };
  }

  private each(expressions: readonly Expression[]): Term[] {
    return expressions.map((expression) => this.check(expression));
  }

  private isDistribution(name: string): boolean {
    return DISTRIBUTIONS.has(name) && !this.isOwn(name);
  }

  private isOwn(name: string): boolean {
    return this.declarations.meanings.has(name) || this.slotOf(name) >= 0;
  }

  private slotOf(name: string): number {
    return this.locals.findLastIndex((local) => local.name.text === name);
  }

  private categorical({ args, range }: ExpressionOf<'call'>, type: Type, what: string): Term {
    if (args.length !== 1 || args[0].kind !== 'map') {
      const hint = 'write it as in `Categorical({Blue -> 0.8, Green -> 0.2})`';
      throw new SourceError('`Categorical` takes one map', range, { hint });
    }
    const entries = args[0].entries.flatMap(([value, weight]) => [
      this.as(value, type, what),
      this.as(weight, 'Real', 'a weight'),
    ]);
    return { kind: 'draw', name: 'Categorical', overload: 0, args: entries, type, range };
  }

  private choice(
    expression: ExpressionOf<'if' | 'case'>,
    checkBranches: (branches: readonly Expression[]) => [Type, Term[]],
  ): Term {
    const { kind, range } = expression;
    if (expression.kind === 'if') {
      const { then, otherwise } = expression;
      const condition = this.as(expression.condition, 'Boolean', 'a condition');
      const [type, [yes, no]] = checkBranches(otherwise ? [then, otherwise] : [then]);
      const args = [condition, yes, no ?? literal(defaultValue(type), type, range)];
      return { kind, args, type, range };
    }
    const { entries } = expression;
    const compared = this.each([expression.subject, ...entries.map(([key]) => key)]);
    const [, [subject, ...keys]] = unify(compared, "a `case`'s subject and keys");
    const [type, results] = checkBranches(entries.map(([, result]) => result));
    const pairs = keys.flatMap((key, i) => [key, results[i]]);
    return {
      kind,
      args: [subject, literal(defaultValue(type), type, range), ...pairs],
      type,
      range,
    };
  }

  private list(items: readonly Expression[], range: Range): Term {
    const terms = this.each(items);
    const types = terms.map(({ type }) => type);
    if (types.includes('RealMatrix')) return this.stack('hstack', terms, range);
    const common = commonType(types);
    if (common) return { kind: 'list', args: terms, type: `${common}[]`, range };
    if (types.some((type) => type.includes('('))) {
      throw new SourceError('a list of mixed types inside another is not supported', range);
    }
    return { kind: 'list', args: terms, type: `(${types.join(', ')})`, range };
  }

  private stack(name: 'hstack' | 'vstack', terms: readonly Term[], range: Range): Term {
    const odd = terms.find(({ type }) => !fits(type, 'Real') && !fits(type, 'RealMatrix'));
    if (odd) throw new SourceError(`a matrix holds numbers, but this is ${odd.type}`, odd.range);
    return resolveOverload('builtin', name, terms, range);
  }

  private call(expression: ExpressionOf<'call'>): Term {
    const { name, args, range } = expression;
    const slot = this.slotOf(name.text);
    if (slot >= 0 && args.length === 0) {
      return { kind: 'local', slot, args: [], type: this.locals[slot].type, range };
    }
    const meaning = this.declarations.meanings.get(name.text);
    if (meaning?.kind === 'function') {
      const { parameters, type } = this.declarations.functions[meaning.callee];
      if (args.length !== parameters.length) {
        const takes = counted(parameters.length, 'argument');
        const hint = `it is declared as \`${name.text}(${parameters.join(', ')})\``;
        throw new SourceError(`\`${name.text}\` takes ${takes}, not ${args.length}`, range, {
          hint,
        });
      }
      const what = `this argument of \`${name.text}\``;
      const terms = args.map((arg, i) => this.as(arg, parameters[i], what));
      return { kind: 'call', callee: meaning.callee, args: terms, type, range };
    }
    if (meaning && meaning.count === undefined && args.length === 0) {
      return { kind: 'object', index: meaning.index, args: [], type: meaning.type, range };
    }
    if (!meaning && BUILTINS.has(name.text)) {
      return resolveOverload('builtin', name.text, this.each(args), range);
    }
    return this.specialForm(expression) ?? this.refuse(name);
  }

  private refuse({ text, range }: Name): never {
    const fail = (message: string, hint?: string): never => {
      throw new SourceError(`\`${text}\` ${message}`, range, { hint });
    };
    const meaning = this.declarations.meanings.get(text);
    if (meaning?.kind === 'object' && meaning.count !== undefined) {
      fail('is an array of objects', `pick one, as in \`${text}[0]\``);
    }
    if (this.isOwn(text)) fail('is not a function');
    if (DISTRIBUTIONS.has(text)) {
      fail(
        'is a distribution, and cannot be used as a value',
        'declare a `random` function that is drawn from it, and use that',
      );
    }
    if (TABLES.includes(text)) fail('must be the whole body of a fixed function');
    const own = [...this.locals.map(({ name }) => name.text), ...this.declarations.meanings.keys()];
    const known = [...own, ...BUILTINS.keys(), ...DISTRIBUTIONS.keys(), 'true', 'false', 'null'];
    return fail(
      'is not declared, nor a supported function or distribution',
      didYouMean(text, known),
    );
  }

  private operation({ operator, args, range }: ExpressionOf<'operation'>): Term {
    const conditions = (): Term[] =>
      args.map((arg) => this.as(arg, 'Boolean', `what \`${operator}\` applies to`));
    const not = (term: Term): Term => logic('not', [term], range);
    switch (operator) {
      case '!':
        return not(conditions()[0]);
      case '&':
      case '|':
        return logic(operator === '&' ? 'and' : 'or', conditions(), range);
      case '=>': {
        const [premise, conclusion] = conditions();
        return logic('or', [not(premise), conclusion], range);
      }
      case '==':
      case '!=': {
        const equal = equality(this.check(args[0]), this.check(args[1]), range);
        return operator === '==' ? equal : not(equal);
      }
      case '[]':
        return this.index(args[0], this.as(args[1], 'Integer', 'an index'), range);
      default:
        return resolveOverload(
          'builtin',
          operator === '#' ? 'size' : operator,
          this.each(args),
          range,
        );
    }
  }

  private index(target: Expression, at: Term, range: Range): Term {
    const isName =
      target.kind === 'call' && !target.args.length && this.slotOf(target.name.text) < 0;
    const meaning = isName ? this.declarations.meanings.get(target.name.text) : undefined;
    if (meaning?.kind === 'object' && meaning.count !== undefined) {
      const { index, count, type } = meaning;
      if (at.kind !== 'literal' || at.value === null || Number(at.value) >= count) {
        return { kind: 'object', index, count, args: [at], type, range };
      }
      return { kind: 'object', index: index + Number(at.value), args: [], type, range };
    }
    const whole = this.check(target);
    const isRow =
      whole.kind === 'builtin' && whole.name === '[]' && whole.args[0].type === 'RealMatrix';
    if (isRow) return resolveOverload('builtin', '[][]', [...whole.args, at], range);
    return resolveOverload('builtin', '[]', [whole, at], range);
  }
}
