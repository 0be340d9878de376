import { didYouMean } from '#base/diagnostics';
import { AspError } from '../asp-error.js';
import { parseSymbol } from '../symbols/parse-symbol.js';
import type { Sym } from '../symbols/symbol.js';
import type { ExternalValue, HeuristicType, WeightedLiteral } from './backend.js';
import { isAlias } from './model.js';

type Numbers = readonly number[];

/** Sees the ground program as it passes to the solver. Atoms and literals are numbers, as in aspif. */
export interface Observer {
  initProgram?(incremental: boolean): void;
  beginStep?(): void;
  endStep?(): void;
  rule?(choice: boolean, head: Numbers, body: Numbers): void;
  weightRule?(
    choice: boolean,
    head: Numbers,
    bound: number,
    body: readonly WeightedLiteral[],
  ): void;
  minimize?(priority: number, literals: readonly WeightedLiteral[]): void;
  project?(atoms: Numbers): void;
  /** A shown atom. `atom` is 0 for a fact. */
  outputAtom?(symbol: Sym, atom: number): void;
  outputTerm?(symbol: Sym, condition: Numbers): void;
  external?(atom: number, value: ExternalValue): void;
  assume?(literals: Numbers): void;
  heuristic?(
    atom: number,
    type: HeuristicType,
    bias: number,
    priority: number,
    condition: Numbers,
  ): void;
  acycEdge?(from: number, to: number, condition: Numbers): void;
  theoryTermNumber?(term: number, value: number): void;
  theoryTermString?(term: number, name: string): void;
  /** `nameOrType` is a string term, or -1 for a tuple, -2 for a set and -3 for a list. */
  theoryTermCompound?(term: number, nameOrType: number, terms: Numbers): void;
  theoryElement?(element: number, terms: Numbers, condition: Numbers): void;
  /** `atom` is 0 for a directive. */
  theoryAtom?(atom: number, term: number, elements: Numbers): void;
  theoryAtomWithGuard?(
    atom: number,
    term: number,
    elements: Numbers,
    operator: number,
    rightHandSide: number,
  ): void;
}

const NATIVE_NAMES: Record<keyof Observer, string> = {
  initProgram: 'init_program',
  beginStep: 'begin_step',
  endStep: 'end_step',
  rule: 'rule',
  weightRule: 'weight_rule',
  minimize: 'minimize',
  project: 'project',
  outputAtom: 'output_atom',
  outputTerm: 'output_term',
  external: 'external',
  assume: 'assume',
  heuristic: 'heuristic',
  acycEdge: 'acyc_edge',
  theoryTermNumber: 'theory_term_number',
  theoryTermString: 'theory_term_string',
  theoryTermCompound: 'theory_term_compound',
  theoryElement: 'theory_element',
  theoryAtom: 'theory_atom',
  theoryAtomWithGuard: 'theory_atom_with_guard',
};

/** clingo's name for each callback that an observer has. */
export function callbacksOf(observer: Observer): Record<string, string> {
  const found = Object.entries(NATIVE_NAMES).filter(([name]) => name in observer);
  if (found.length > 0) return Object.fromEntries(found);
  throw new AspError('usage', 'this observer has none of the callbacks', {
    hint: didYouMean(Object.keys(observer)[0] ?? '', Object.keys(NATIVE_NAMES)),
  });
}

export function notify(observer: Observer, name: keyof Observer, values: unknown[]): void {
  if (name === 'outputAtom' || name === 'outputTerm') {
    const symbol = parseSymbol(values[0] as string);
    if (isAlias(symbol)) return;
    values[0] = symbol;
  } else if (name === 'external' || name === 'heuristic') {
    values[1] = (values[1] as string).toLowerCase();
  }
  (observer[name] as ((...values: unknown[]) => void) | undefined)?.apply(observer, values);
}
