import { refuseUnknownOptions, UserError } from '#base/diagnostics';
import type { ProgramFile } from '#solvers/reasoning';
import { answerOf, type Answer } from './answers.js';
import { readSettings, type Sampler } from './settings.js';
import { readSource, Sources } from './sources.js';

export interface InferOptions {
  /** By default `particle` if a path ends in `.dblog`, and otherwise `lw`. */
  readonly sampler?: Sampler;
  /** Over all the chains; by default 10,000. */
  readonly samples?: number;
  /** Independent runs, which are spread over the cores. */
  readonly chains?: number;
  /** By default 0. The same model and options give the same answers. */
  readonly seed?: number;
  /** An abort rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

export interface Inference {
  /** In the order of the queries. */
  readonly answers: readonly Answer[];
  /** The smallest effective sample size of any query: how many independent samples it is worth. */
  readonly effectiveSampleSize: number;
  /** Messages to show to the user. */
  readonly warnings: readonly string[];
}

const OPTIONS = ['sampler', 'samples', 'chains', 'seed', 'signal'] satisfies (keyof InferOptions)[];

/** Answers the queries of a BLOG model. An error in the model rejects with its file and line. */
export async function infer(
  files: ProgramFile | readonly ProgramFile[],
  options: InferOptions = {},
): Promise<Inference> {
  refuseUnknownOptions(options, OPTIONS);
  const sources = new Sources(
    [files].flat().map((file) => {
      if (typeof file?.text === 'string') return { name: file.path ?? 'model', text: file.text };
      if (typeof file?.path === 'string') return readSource(file.path);
      throw new UserError('give each file of the model as `{ path }` or `{ text }`');
    }),
  );
  const names = sources.files.map(({ name }) => name);
  const settings = readSettings(options, names, 'lw');
  const { loadModel, sample } = await import('./engine.js');
  const { model, warnings } = loadModel(sources);
  const posterior = await sample(model, sources, settings, options.signal);
  return {
    answers: posterior.marginals.map((marginal) => answerOf(model, marginal)),
    effectiveSampleSize: posterior.effectiveSampleSize,
    warnings: [...warnings, ...posterior.warnings],
  };
}
