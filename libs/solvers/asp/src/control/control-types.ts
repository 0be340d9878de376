import type { FunctionSym, Sym } from '../symbols/symbol.js';
import type { Model } from './model.js';

export interface ControlOptions {
  /** clingo's options for grounding and search, such as `--models=0` or `--opt-mode=optN`. */
  readonly arguments?: readonly string[];
  /** These override the program's `#const`. */
  readonly constants?: Readonly<Record<string, Sym>>;
  /** In megabytes; 2048 by default and at most. */
  readonly memoryLimit?: number;
  /** Gets clingo's warnings, which otherwise go to stderr. */
  readonly onWarning?: (message: string) => void;
}

export interface Limits {
  /** In seconds. */
  readonly timeLimit?: number;
  readonly signal?: AbortSignal;
}

export interface AddOptions extends Limits {
  readonly part?: string;
  readonly parameters?: readonly string[];
}

/** A program part, with values for its parameters if it has any. */
export type Part = string | readonly [name: string, values: readonly Sym[]];

/** A function that the program calls as `@name(…)`. An array result is a pool, like `(1;2)`. */
export type GroundFunction = (
  ...terms: Sym[]
) => Sym | readonly Sym[] | Promise<Sym | readonly Sym[]>;

export interface GroundOptions extends Limits {
  readonly functions?: Readonly<Record<string, GroundFunction>>;
}

/** An atom with the value that it must have, or a literal. */
export type Assumption = readonly [atom: Sym, value: boolean] | number;

export interface SearchOptions extends Limits {
  readonly assumptions?: readonly Assumption[];
  /** Give models every true atom, rather than what `#show` selects. */
  readonly allAtoms?: boolean;
}

export interface SolveOptions extends SearchOptions {
  readonly onModel?: (model: Model) => void;
}

export interface SolveResult {
  readonly status: 'SAT' | 'UNSAT' | 'UNKNOWN';
  /** The search was complete, so the last model is optimal, or holds the final consequences. */
  readonly exhausted: boolean;
  readonly interrupted: boolean;
  /** The last model found. */
  readonly model: Model | undefined;
  /** If there is no model: assumptions that cannot all hold. It need not be a smallest such set. */
  readonly core: readonly Assumption[];
}

export interface Models extends AsyncIterable<Model> {
  /** Available once the loop over the models has ended. */
  readonly result: SolveResult;
}

export interface Signature {
  readonly name: string;
  readonly arity: number;
  readonly positive?: boolean;
}

export interface SymbolicAtom {
  readonly symbol: FunctionSym;
  readonly literal: number;
  readonly isFact: boolean;
  readonly isExternal: boolean;
}

export interface TheoryAtom {
  /** As clingo prints it. An observer gets its structure. */
  readonly text: string;
  /** 0 for a directive. */
  readonly literal: number;
}

export interface Statistics {
  readonly [name: string]: number | Statistics | readonly (number | Statistics)[];
}
