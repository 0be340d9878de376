import { availableParallelism } from 'node:os';
import { ReportedError, SourceError, UserError } from '#base/diagnostics';
import { builtFile } from '#base/installation';
import { runPool } from '#base/threads';
import { checkModel } from './check/check-model.js';
import type { Model } from './model.js';
import { poolChains, type Posterior } from './posterior.js';
import type { ChainResult, Job, lead } from './samplers/program.js';
import type { Settings } from './settings.js';
import type { Sources } from './sources.js';

const MOST_ERRORS = 20;

/** Parses and checks a model. Throws one error that lists its errors, if it has any. */
export function loadModel(sources: Sources): { model: Model; warnings: string[] } {
  const { model, errors, warnings } = checkModel(sources);
  if (!model) {
    const report = errors.slice(0, MOST_ERRORS).map((error) => sources.render('error', error));
    if (errors.length > MOST_ERRORS) report.push(`… and ${errors.length - MOST_ERRORS} more.`);
    throw new ReportedError(report.join('\n\n'));
  }
  if (model.queries.length === 0) {
    const names = sources.files.map(({ name }) => name).join(', ');
    throw new UserError(`there is no query in ${names}`, { hint: 'add one, as in `query Alarm;`' });
  }
  return { model, warnings: warnings.map((warning) => sources.render('warning', warning)) };
}

async function runChains(
  model: Model,
  settings: Settings,
  signal?: AbortSignal,
): Promise<ChainResult[]> {
  const threads = Math.min(settings.chains, availableParallelism());
  const failure = new AbortController();
  const control = { signal: signal ? AbortSignal.any([signal, failure.signal]) : failure.signal };
  const firstOf = (thread: number): number => Math.floor((thread * settings.chains) / threads);
  const runs = Array.from({ length: threads }, async (_, thread) => {
    const length = firstOf(thread + 1) - firstOf(thread);
    const job: Job = {
      model,
      settings,
      chains: Array.from({ length }, (_, i) => firstOf(thread) + i),
    };
    const program = builtFile('libs/solvers/blog/src/samplers/program.ts');
    const results = await runPool<ReturnType<typeof lead>>(program, job, control);
    return results.map((result) => {
      if (!('fault' in result)) return result;
      throw new SourceError(result.fault.message, result.fault.range, result.fault);
    });
  });
  try {
    return (await Promise.all(runs)).flat();
  } finally {
    failure.abort();
    await Promise.allSettled(runs);
  }
}

/**
 * Runs the chains on worker threads. An error met while sampling is shown at its place in the
 * model.
 */
export async function sample(
  model: Model,
  sources: Sources,
  settings: Settings,
  signal?: AbortSignal,
): Promise<Posterior> {
  try {
    return poolChains(model, settings, await runChains(model, settings, signal));
  } catch (cause) {
    if (cause instanceof SourceError) throw new ReportedError(sources.render('error', cause));
    if ((cause as NodeJS.ErrnoException | undefined)?.code !== 'ERR_WORKER_OUT_OF_MEMORY')
      throw cause;
    const hint = 'take fewer samples, or make the model smaller';
    throw new UserError('the sampler ran out of memory', { hint, cause });
  }
}
