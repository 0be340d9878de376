import { counted, refuseUnknownOptions } from '#base/diagnostics';
import type { Row, Step } from '#solvers/reasoning';
import { bindInputs, type Input } from './rows/bind-inputs.js';
import { ObjectNames } from './rows/object-names.js';
import { planOutput } from './rows/output-rows.js';
import { readSettings } from './settings.js';
import { readSource, Sources } from './sources.js';

const OPTIONS = ['sampler', 'samples', 'chains'];

/** Runs a model as a step of a pipeline: rows are its objects and evidence, and answers are rows. */
export async function* runStep(step: Step): AsyncIterable<Row> {
  const { path, options, seed, signal, onNote } = step;
  refuseUnknownOptions(options, OPTIONS, path);
  // Likelihood weighting cannot cope with more than a few rows of evidence.
  const settings = readSettings({ ...options, seed }, [path], 'mh');
  const sources = new Sources([readSource(path)], { ignoresCurrentFolder: true });
  const { loadModel, sample } = await import('./engine.js');
  const { model, warnings } = loadModel(sources);
  for (const warning of warnings) onNote(warning);
  const objects = new ObjectNames(model);
  const rowsOf = planOutput(model, step.output, objects);

  const inputs: Input[] = [];
  for (const input of step.inputs) {
    const rows: Row[] = [];
    for await (const row of input.rows) {
      signal.throwIfAborted();
      rows.push(row);
    }
    inputs.push({ ...input, rows });
  }
  const posterior = await sample(bindInputs(model, inputs, objects), sources, settings, signal);
  const samples = counted(settings.samples, 'sample');
  onNote(`${samples}, with an effective sample size of ${posterior.effectiveSampleSize}`);
  for (const warning of posterior.warnings) onNote(warning);
  for (const marginal of posterior.marginals) yield* rowsOf(marginal);
}
