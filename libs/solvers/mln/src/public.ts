// `deepdive-ts/mln`. Users rely on all that is exported here, so none of it can be removed.
import { refuseUnknownOptions, UserError, type SourceFile } from '#base/diagnostics';
import type { ProgramFile } from '#solvers/reasoning';
import type { InferenceSettings } from './infer.js';
import type { LearningSettings } from './learning/fit.js';
import type { Sources } from './problem.js';
import { readSource } from './read-source.js';
import { runJob, settingsOf } from './run-job.js';

/** The text of a program, evidence or a query, or a file that holds it. */
export type Source = string | ProgramFile;

export interface Problem {
  readonly program: Source | readonly Source[];
  readonly evidence?: Source | readonly Source[];
  /** Predicates or patterns, such as `Smokes, Friends(Anna, x)`. By default, all unknown atoms. */
  readonly query?: Source | readonly Source[];
  /** By default, it is guessed from the program's syntax. */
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
  /** Refuse a grounding with more clauses. The default depends on the machine's memory. */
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
}

export interface Atom {
  readonly predicate: string;
  readonly constants: readonly string[];
}

interface Warned {
  /** Messages to show to the user, such as that the time limit cut the search short. */
  readonly warnings: readonly string[];
}

export interface World extends Warned {
  /** The query's true atoms. */
  readonly atoms: readonly Atom[];
  readonly cost: number;
}

export interface Marginals extends Warned {
  readonly atoms: readonly (Atom & { readonly probability: number })[];
}

export interface Learned extends Warned {
  readonly program: string;
}

const PARTS = [
  'program',
  'evidence',
  'query',
  'dialect',
  'openWorld',
  'closedWorld',
] satisfies (keyof Problem)[];

const OPTIONS = [
  'seed',
  'threads',
  'timeLimit',
  'lazy',
  'maxClauses',
  'flips',
  'samples',
  'priorDeviation',
  'separate',
  'signal',
] satisfies (keyof Options)[];

function filesOf(given: Source | readonly Source[] = [], name: string): Promise<SourceFile[]> {
  return Promise.all(
    [given].flat().map(async (source) => {
      const file: ProgramFile = typeof source === 'string' ? { text: source } : source;
      if (typeof file?.text === 'string') return { name: file.path ?? name, text: file.text };
      if (typeof file?.path === 'string') return readSource(file.path);
      throw new UserError(`give the ${name} as a string, \`{ path }\` or \`{ text }\``);
    }),
  );
}

/** Validates the caller's arguments, and reads the files that they name. */
async function inputOf(
  problem: Problem,
  options: Options,
): Promise<{ sources: Sources; settings: InferenceSettings & LearningSettings }> {
  if (typeof problem !== 'object' || !problem?.program) {
    throw new UserError('there is no program', { hint: 'pass `{ program, evidence, query }`' });
  }
  refuseUnknownOptions(problem, PARTS, 'a problem');
  refuseUnknownOptions(options, OPTIONS);
  const { dialect, openWorld, closedWorld } = problem;
  if (![undefined, 'tuffy', 'alchemy'].includes(dialect)) {
    throw new UserError(`the dialect must be tuffy or alchemy, not ${dialect}`);
  }
  if (![openWorld, closedWorld].every((names = []) => Array.isArray(names))) {
    throw new UserError('openWorld and closedWorld must be arrays of names');
  }
  const { lazy, maxClauses, priorDeviation, separate } = options;
  return {
    settings: { ...settingsOf(options), lazy, priorDeviation, separate },
    sources: {
      program: await filesOf(problem.program, 'program'),
      evidence: await filesOf(problem.evidence, 'evidence'),
      query: await filesOf(problem.query, 'query'),
      ...{ dialect, openWorld, closedWorld, maxClauses },
    },
  };
}

/** The most likely world found. */
export async function map(problem: Problem, options: Options = {}): Promise<World> {
  const input = await inputOf(problem, options);
  const { atoms, cost, warnings } = await runJob('infer', { ...input, goal: 'map' }, options);
  return {
    atoms: atoms.map(({ predicate, constants }) => ({ predicate, constants })),
    cost,
    warnings,
  };
}

/** The probability of each of the query's atoms that the evidence leaves unknown. */
export async function marginal(problem: Problem, options: Options = {}): Promise<Marginals> {
  const input = await inputOf(problem, options);
  const { atoms, warnings } = await runJob('infer', { ...input, goal: 'marginal' }, options);
  return { atoms, warnings };
}

/** The program, with the weights that best predict the query's predicates from the others. */
export async function learn(problem: Problem, options: Options = {}): Promise<Learned> {
  const { program, warnings } = await runJob('learn', await inputOf(problem, options), options);
  return { program, warnings };
}
