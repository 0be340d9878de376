import { didYouMean, SourceError, type Range } from '#base/diagnostics';
import {
  literal,
  randomPart,
  type Model,
  type ModelFunction,
  type NumberStatement,
  type Observation,
  type Query,
  type Term,
} from '../model.js';
import type { ModelDiagnostic, Sources } from '../sources.js';
import { parse } from '../syntax/parse.js';
import type { Name, Statement, StatementOf } from '../syntax/syntax-tree.js';
import { checkTable, isTable } from './check-table.js';
import { Declarations } from './declarations.js';
import { equality, ExpressionChecker } from './expression-checker.js';
import { loadMatrix } from './matrix-file.js';
import { checkSetEvidence, declareSymbols } from './set-evidence.js';

export interface Checked {
  /** Absent if there are errors. */
  readonly model?: Model;
  readonly errors: readonly ModelDiagnostic[];
  readonly warnings: readonly ModelDiagnostic[];
}

class ModelChecker {
  private readonly declarations = new Declarations();
  private readonly checker: ExpressionChecker;
  private readonly symbols = new Map<Statement, readonly Name[] | undefined>();
  private readonly functions: ModelFunction[] = [];
  private readonly numberStatements: NumberStatement[] = [];
  private readonly observations: Observation[] = [];
  private readonly queries: Query[] = [];

  constructor(private readonly sources: Sources) {
    this.checker = new ExpressionChecker(this.declarations, (call) =>
      call.name.text === 'loadRealMatrix' ? loadMatrix(call, sources) : undefined,
    );
  }

  /** Each pass runs over all the statements before the next pass starts. */
  readonly passes: readonly ((statement: Statement) => void)[] = [
    (statement) => statement.kind === 'type' && this.declarations.addType(statement.name),
    (statement) => this.declare(statement),
    (statement) =>
      statement.kind === 'obs' &&
      this.symbols.set(statement, declareSymbols(statement, this.declarations)),
    (statement) => this.define(statement),
  ];

  model(): Model {
    const { declarations, functions, numberStatements, observations, queries } = this;
    const types = [...declarations.objects].map(([name, objects]) => ({ name, objects }));
    const { openTypes } = declarations;
    return { types, openTypes, functions, numberStatements, observations, queries };
  }

  private declare(statement: Statement): void {
    const { declarations } = this;
    if (statement.kind === 'distinct') declarations.addObjects(statement);
    if (statement.kind === 'number') {
      declarations.openTypes.push(declarations.objectType(statement.type));
    }
    if (!('parameters' in statement)) return;
    const { kind, name, parameters, type, body } = statement;
    const isListed = kind === 'fixed' && (!body || isTable(body));
    const takes = parameters.map((parameter) => parameter.type);
    declarations.addFunction(isListed ? 'table' : kind, name, takes, type);
  }

  private define(statement: Statement): void {
    if ('parameters' in statement) {
      const callee = this.declarations.callee(statement.name.text)!;
      this.functions[callee] = this.function(statement, callee);
    }
    if (statement.kind === 'number') this.numberStatements.push(this.numberStatement(statement));
    if (statement.kind === 'obs') this.observations.push(this.observation(statement));
    if (statement.kind === 'query') this.queries.push(this.query(statement));
  }

  private function(
    { parameters, body }: StatementOf<'fixed' | 'random' | 'origin'>,
    callee: number,
  ): ModelFunction {
    const { kind, ...signature } = this.declarations.functions[callee];
    if (!body) return { ...signature, kind: kind === 'origin' ? kind : 'table' };
    if (kind === 'table' && isTable(body)) {
      const rows = checkTable(body, signature, this.checker);
      for (const entry of rows.flat()) this.fixed(entry, 'a table');
      return { ...signature, kind, rows };
    }
    const inner = this.checker.with(
      parameters.map(({ name }, i) => ({ name, type: signature.parameters[i] })),
    );
    const [{ type }, what] = [signature, `the value of \`${signature.name}\``];
    if (kind === 'random') return { ...signature, kind, body: inner.dependency(body, type, what) };
    const term = this.fixed(inner.as(body, type, what), 'a fixed function');
    return { ...signature, kind: 'fixed', body: term };
  }

  private fixed(term: Term, what: string): Term {
    const part = randomPart(term, this.declarations);
    if (!part) return term;
    throw new SourceError(`${what} cannot depend on something random`, part.range, {
      hint: 'a `random` function can: `random T F(…) ~ expression;`',
    });
  }

  private numberStatement(statement: StatementOf<'number'>): NumberStatement {
    const { functions } = this.declarations;
    const [type, range] = [statement.type.text, statement.type.range];
    const own = functions.filter((one) => one.kind === 'origin' && one.parameters[0] === type);
    const origins = statement.origins.map(({ origin: { text, range } }) => {
      const callee = this.declarations.callee(text) ?? -1;
      if (own.includes(functions[callee])) return callee;
      const names = own.map(({ name }) => name);
      throw new SourceError(`\`${text}\` is not an origin function of ${type}`, range, {
        hint: didYouMean(text, names) ?? `declare it, as in \`origin T ${text}(${type});\``,
      });
    });
    if (new Set(origins).size < origins.length) {
      throw new SourceError('an origin function is given twice', range);
    }
    const key = (all: readonly number[]): string => all.toSorted().join();
    if (this.numberStatements.some((n) => n.type === type && key(n.origins) === key(origins))) {
      throw new SourceError(`${type} already has a number statement with these origins`, range);
    }
    const locals = statement.origins.map(({ name }, i) => ({
      name,
      type: functions[origins[i]].type,
    }));
    const body = this.checker
      .with(locals)
      .dependency(statement.body, 'Integer', 'a number of objects');
    return { type, origins, body, range };
  }

  private observation(statement: StatementOf<'obs'>): Observation {
    const { range } = statement;
    const text = this.sources.excerpt(range);
    const subject = this.checker.check(statement.subject);
    const names = this.symbols.get(statement);
    if (!names)
      return { claim: equality(subject, this.checker.check(statement.value), range), text };
    const symbols = names.map((name) =>
      this.checker.check({ kind: 'call', name, args: [], range: name.range }),
    );
    const { claim, bodies } = checkSetEvidence(subject, symbols);
    for (const [i, body] of bodies.entries()) {
      const callee = this.declarations.callee(names[i].text)!;
      const signature = this.declarations.functions[callee];
      this.functions[callee] = { ...signature, kind: 'random', body, isSymbol: true };
    }
    return { claim: { ...claim, range }, text };
  }

  private query({ subject, domain, range }: StatementOf<'query'>): Query {
    if (!domain) {
      const [text, condition] = [this.sources.excerpt(range), literal(true, 'Boolean', range)];
      return { subject: this.checker.check(subject), text, binders: [], condition };
    }
    const { binders, condition, inner } = this.checker.domain(domain, range);
    const all: Term = { kind: 'exists', binders, args: [condition], type: 'Boolean', range };
    const part = randomPart(all, this.declarations);
    if (part) {
      const where = part === all ? domain.parameters[0].type.range : part.range;
      throw new SourceError("a query's `for` must not depend on anything random", where, {
        hint: 'range over types that have no number statement, under a fixed condition',
      });
    }
    const text = this.sources.excerpt(subject.range);
    return { subject: inner.check(subject), text, binders, condition };
  }
}

/**
 * Parses and checks a model. Stops after the first pass that finds errors, so that one mistake is
 * not reported again by later passes.
 */
export function checkModel(sources: Sources): Checked {
  const [errors, warnings]: ModelDiagnostic[][] = [[], []];
  const attempt = (range: Range, work: () => void): void => {
    try {
      work();
    } catch (error) {
      if (error instanceof SourceError) errors.push(error);
      else if ((error as Error).name !== 'RangeError') throw error;
      else errors.push({ message: 'an expression is nested too deeply', range });
    }
  };
  let statements: Statement[] = [];
  for (const file of sources.files) {
    attempt({ start: file.offset, end: file.offset }, () => {
      statements = statements.concat(parse(file, errors, warnings));
    });
  }
  const checker = new ModelChecker(sources);
  for (const pass of checker.passes) {
    if (errors.length > 0) break;
    for (const statement of statements) attempt(statement.range, () => pass(statement));
  }
  return { model: errors.length > 0 ? undefined : checker.model(), errors, warnings };
}
