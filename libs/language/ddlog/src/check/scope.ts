import type { Reporter } from '../reporter.js';
import type { Term } from '../sql/query-tree.js';
import type { Body, Expression, ExpressionOf } from '../syntax/syntax-tree.js';
import type { Schema } from './schema.js';

/** What every check of one source file shares. */
export interface Context {
  readonly text: string;
  readonly schema: Schema;
  readonly report: Reporter;
}

/** Replaces an expression that has an error. It has no type, so it causes no further errors. */
export const FAULTY: Term = { kind: 'constant', sql: 'NULL' };

const CONSTANT_WORDS = ['TRUE', 'FALSE', 'NULL'];

interface BranchState {
  readonly context: Context;
  readonly hasAlternatives: boolean;
  /** The unbound variables that have been reported for this rule already. */
  readonly faulted: Set<string>;
  /** Every variable that some quantifier of the branch binds. */
  readonly local: Set<string>;
  aliases: number;
}

/** The variables of a body, or of a quantifier within one. */
export class Scope {
  readonly variables = new Map<string, Term>();

  private constructor(
    private readonly branch: BranchState,
    private readonly parent?: Scope,
  ) {}

  /** A scope for each body of a rule. */
  static ofBodies(context: Context, bodies: readonly Body[]): { body: Body; scope: Scope }[] {
    const shared = { context, hasAlternatives: bodies.length > 1, faulted: new Set<string>() };
    return bodies.map((body) => ({
      body,
      scope: new Scope({ ...shared, local: new Set(), aliases: 0 }),
    }));
  }

  get context(): Context {
    return this.branch.context;
  }

  inner(): Scope {
    return new Scope(this.branch, this);
  }

  newAlias(): string {
    return `r${this.branch.aliases++}`;
  }

  find(name: string): Term | undefined {
    return this.variables.get(name) ?? this.parent?.find(name);
  }

  bind({ name, range }: ExpressionOf<'variable'>, term: Term): void {
    this.variables.set(name, term);
    if (this.parent) this.branch.local.add(name);
    if (CONSTANT_WORDS.includes(name.toUpperCase())) {
      const message = `\`${name}\` is a variable here, and matches any value`;
      this.context.report.warning('lower-case-constant', range, message, this.unboundHint(name));
    }
  }

  resolve({ name, range }: ExpressionOf<'variable'>): Term {
    const term = this.find(name);
    if (!term && !this.branch.faulted.has(name)) {
      this.branch.faulted.add(name);
      const message = `no atom of the body gives \`${name}\` a value`;
      this.context.report.error('unbound-variable', range, message, this.unboundHint(name));
    }
    return term ?? FAULTY;
  }

  /** Keeps the variables of a misplaced atom from also being reported as unbound. */
  excuse(args: readonly Expression[]): void {
    for (const each of args) if (each.kind === 'variable') this.branch.faulted.add(each.name);
  }

  private unboundHint(name: string): string {
    if (CONSTANT_WORDS.includes(name.toUpperCase())) {
      return `the constant is written \`${name.toUpperCase()}\``;
    }
    if (this.branch.local.has(name)) {
      return 'a variable of `EXISTS[…]` or `ALL[…]` is not seen outside it; move its atom out';
    }
    return (
      this.context.report.suggest(name, this.visible()) ??
      (this.branch.hasAlternatives
        ? 'each body between `;` has to bind it; a choice of conditions is written `[a; b]`'
        : `put \`${name}\` in a column of an atom, or in double quotes if it is text`)
    );
  }

  private *visible(): Generator<string> {
    yield* this.variables.keys();
    if (this.parent) yield* this.parent.visible();
  }
}
