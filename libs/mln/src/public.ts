// The package's `deepdive-ts/mln`. What is exported here cannot be taken back.
import { UserError, type SourceFile } from '#diagnostics';
import type { Sources } from './problem.js';
import { checkOptions, runJob, settingsOf } from './run-job.js';

/** A text in one of the languages, with a name for messages if it has one. */
export type Source = string | { readonly name: string; readonly text: string };

export interface Problem {
  readonly program: Source | readonly Source[];
  readonly evidence?: Source | readonly Source[];
  /** Predicates or patterns, such as `Smokes, Friends(Anna, x)`. By default, all unknown atoms. */
  readonly query?: Source | readonly Source[];
  /** By default, it is told from the program. */
  readonly dialect?: 'tuffy' | 'alchemy';
  /** Predicates whose unlisted atoms are unknown, whatever the dialect says. */
  readonly openWorld?: readonly string[];
  /** Predicates whose unlisted atoms are false, whatever the dialect says. */
  readonly closedWorld?: readonly string[];
}

/** Each function ignores what does not apply to it. */
export interface Options {
  readonly seed?: number;
  /** By default, one for each core. The answer does not depend on it. */
  readonly threads?: number;
  /** In seconds from the call. The search then ends with the best that it has. */
  readonly timeLimit?: number;
  /** Ground only what the answer needs. */
  readonly lazy?: boolean;
  /** Refuse a grounding with more clauses. By default it goes by the machine's memory. */
  readonly maxClauses?: number;
  /** For `map`: the flips for each atom. */
  readonly flips?: number;
  /** For `marginal` and `learn`: MC-SAT's steps. */
  readonly samples?: number;
  /** For `learn`: the standard deviation of the prior on each weight. By default 2. */
  readonly priorDeviation?: number;
  /** For `learn`: each source of evidence is a database of its own, even where constants are spelt alike. */
  readonly separate?: boolean;
  readonly signal?: AbortSignal;
  /** Receives warnings, as sentences for a person. */
  readonly onNote?: (note: string) => void;
}

export interface Atom {
  readonly predicate: string;
  readonly constants: readonly string[];
}

function filesOf(given: Source | readonly Source[] = [], name: string): SourceFile[] {
  return [given].flat().map((source) => {
    const file = typeof source === 'string' ? { name, text: source } : source;
    if (typeof file?.text === 'string') return { name: file.name ?? name, text: file.text };
    throw new UserError(`the ${name} must be a string or { name, text }`);
  });
}

function sourcesOf(problem: Problem, options: Options): Sources {
  const { dialect, openWorld, closedWorld } = problem;
  checkOptions(options);
  if (![undefined, 'tuffy', 'alchemy'].includes(dialect)) {
    throw new UserError(`the dialect must be tuffy or alchemy, not ${dialect}`);
  }
  return {
    program: filesOf(problem.program ?? '', 'program'),
    evidence: filesOf(problem.evidence, 'evidence'),
    query: filesOf(problem.query, 'query'),
    ...{ dialect, openWorld, closedWorld, maxClauses: options.maxClauses },
  };
}

async function noted<Result extends { notes: readonly string[] }>(
  job: Promise<Result>,
  { onNote }: Options,
): Promise<Result> {
  const result = await job;
  for (const note of result.notes) onNote?.(note);
  return result;
}

/** The query's true atoms in the most likely world found, and that world's cost. */
export async function map(
  problem: Problem,
  options: Options = {},
): Promise<{ atoms: Atom[]; cost: number }> {
  const settings = { ...settingsOf(options), lazy: options.lazy };
  const job = runJob(
    'infer',
    { sources: sourcesOf(problem, options), goal: 'map', settings },
    options,
  );
  const { atoms, cost } = await noted(job, options);
  return { atoms: atoms.map(({ predicate, constants }) => ({ predicate, constants })), cost };
}

/** The probability of each of the query's atoms that the evidence leaves unknown. */
export async function marginal(
  problem: Problem,
  options: Options = {},
): Promise<{ atoms: (Atom & { readonly probability: number })[] }> {
  const settings = { ...settingsOf(options), lazy: options.lazy };
  const job = runJob(
    'infer',
    { sources: sourcesOf(problem, options), goal: 'marginal', settings },
    options,
  );
  return { atoms: [...(await noted(job, options)).atoms] };
}

/** The program, with the weights that best predict the query's predicates from the others. */
export async function learn(problem: Problem, options: Options = {}): Promise<{ program: string }> {
  const { priorDeviation, separate } = options;
  const settings = { ...settingsOf(options), priorDeviation, separate };
  const { program } = await noted(
    runJob('learn', { sources: sourcesOf(problem, options), settings }, options),
    options,
  );
  return { program };
}
