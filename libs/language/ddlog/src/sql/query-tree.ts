/** A checked expression, over columns rather than variables. */
export type Term = {
  /** As `normalType` spells it; `UNTYPED` for a bare constant; absent if only the database knows. */
  readonly type?: string;
} & (
  | { readonly kind: 'column'; readonly alias: string; readonly name: string }
  | { readonly kind: 'constant'; readonly sql: string }
  | { readonly kind: 'call' | 'aggregate'; readonly name: string; readonly args: readonly Term[] }
  | { readonly kind: 'infix'; readonly operator: string; readonly operands: readonly Term[] }
  | { readonly kind: 'prefix' | 'postfix'; readonly operator: string; readonly operand: Term }
  | {
      readonly kind: 'cast';
      readonly operand: Term;
      readonly to: string;
      /** Added to fit a head's column, rather than written in the rule. */
      readonly implicit?: boolean;
    }
  | { readonly kind: 'element'; readonly array: Term; readonly index: Term }
  | {
      readonly kind: 'case';
      readonly cases: readonly { readonly when: Term; readonly then: Term }[];
      readonly otherwise?: Term;
    }
  | { readonly kind: 'exists'; readonly negated: boolean; readonly match: Match }
  /** A constant in the type of another branch's column, where only the database knows that type. */
  | {
      readonly kind: 'typed-like';
      readonly constant: Term;
      readonly branch: Branch;
      readonly column: number;
    }
);

export type TermOf<Kind extends Term['kind']> = Term & { readonly kind: Kind };

export interface Source {
  readonly table: string;
  /** Unique in its branch. */
  readonly alias: string;
  /**
   * Whether it is a head atom of an inference rule. Those are not listed among what the rule reads.
   */
  readonly grounded?: boolean;
  /** SQL for rows to read in the table's place. */
  readonly rows?: string;
}

/** The combinations of rows that satisfy a body. */
export interface Match {
  readonly sources: readonly Source[];
  /** Left joins, or full joins if there are no sources. */
  readonly optionals: readonly { readonly source: Source; readonly on: readonly Term[] }[];
  readonly where: readonly Term[];
}

/** A head over one body. */
export interface Branch {
  readonly terms: readonly Term[];
  readonly match: Match;
}

export interface Output {
  readonly name: string;
  readonly order?: { readonly descending: boolean; readonly priority: number };
  /** It is there only to sort by. */
  readonly hidden?: boolean;
  /** Rows in which it is null are left out. */
  readonly required?: boolean;
}

/** One rule. Each branch is grouped and made distinct by itself; order and limit are for all. */
export interface Selection {
  readonly branches: readonly Branch[];
  readonly outputs: readonly Output[];
  readonly distinct: boolean;
  readonly limit?: {
    readonly rows: string;
    /** Sort by every column, so that the same data always gives the same rows. */
    readonly repeatable: boolean;
  };
}

export function constant(sql: string, type: string): Term {
  return { kind: 'constant', sql, type };
}

export function cast(operand: Term, type: string): Term {
  return { kind: 'cast', operand, to: type, type, implicit: true };
}

export function predicate(operator: string, operands: readonly Term[]): Term {
  return { kind: 'infix', operator, operands, type: 'boolean' };
}

export function negation(operand: Term): Term {
  if (operand.kind === 'exists') return { ...operand, negated: !operand.negated };
  return { kind: 'prefix', operator: 'NOT ', operand, type: 'boolean' };
}

/** The operands of a chain of `operator`, however it was bracketed. */
export function flatten(operator: 'AND' | 'OR', term: Term): Term[] {
  if (term.kind !== 'infix' || term.operator !== operator) return [term];
  return term.operands.flatMap((operand) => flatten(operator, operand));
}

export function junction(operator: 'AND' | 'OR', terms: readonly Term[]): Term {
  const operands = terms.flatMap((term) => flatten(operator, term));
  return operands.length === 1 ? operands[0] : predicate(operator, operands);
}

export function sourcesOf(match: Match): Source[] {
  return match.sources.concat(match.optionals.map(({ source }) => source));
}

export function conditionsOf(match: Match): Term[] {
  return match.where.concat(match.optionals.flatMap(({ on }) => on));
}

export function subterms(term: Term): readonly Term[] {
  switch (term.kind) {
    case 'column':
    case 'constant':
    case 'typed-like':
      return [];
    case 'call':
    case 'aggregate':
      return term.args;
    case 'infix':
      return term.operands;
    case 'prefix':
    case 'postfix':
    case 'cast':
      return [term.operand];
    case 'element':
      return [term.array, term.index];
    case 'case':
      return term.cases.flatMap(({ when, then }) => [when, then]).concat(term.otherwise ?? []);
    case 'exists':
      return conditionsOf(term.match);
  }
}

/** The terms of a kind within `terms`, at any depth. */
export function findTerms<Kind extends Term['kind']>(
  kind: Kind,
  terms: readonly Term[],
): TermOf<Kind>[] {
  const found: TermOf<Kind>[] = [];
  const visit = (term: Term): void => {
    if (term.kind === kind) found.push(term as TermOf<Kind>);
    subterms(term).forEach(visit);
  };
  terms.forEach(visit);
  return found;
}

export function hasAggregate(term: Term): boolean {
  return findTerms('aggregate', [term]).length > 0;
}

export function allTerms({ terms, match }: Branch): Term[] {
  return terms.concat(conditionsOf(match));
}

/** A branch's atoms, at any depth. */
export function allSources(branch: Branch): Source[] {
  const inner = findTerms('exists', allTerms(branch)).map((each) => each.match);
  return [branch.match, ...inner].flatMap(sourcesOf);
}

/** A copy of a branch in which each atom reads the rows that `rowsOf` gives for it, if any. */
export function replaceSources(
  branch: Branch,
  rowsOf: (source: Source) => string | undefined,
): Branch {
  const copy = structuredClone(branch);
  for (const source of allSources(copy)) Object.assign(source, { rows: rowsOf(source) });
  return copy;
}

export function tablesRead(branch: Branch): string[] {
  return allSources(branch)
    .filter(({ grounded }) => !grounded)
    .map(({ table }) => table)
    .concat(findTerms('typed-like', branch.terms).flatMap((term) => tablesRead(term.branch)));
}
