import { describeError, SourceError } from '#base/diagnostics';
import { answerOf } from '../answers.js';
import { loadModel } from '../engine.js';
import { poolChains } from '../posterior.js';
import { lead } from '../samplers/program.js';
import { readSettings } from '../settings.js';
import { Sources } from '../sources.js';

export function load(text) {
  return loadModel(new Sources([{ name: 'model.blog', text }]));
}

/** What `infer` does, but on this thread, so that tests need not wait for threads to start. */
export function run(text, options = {}) {
  const { model, warnings } = load(text);
  const settings = readSettings({ samples: 1, ...options }, [], 'lw');
  const results = lead({ model, settings, chains: [...Array(settings.chains).keys()] });
  const { fault } = results.at(-1);
  if (fault) throw new SourceError(fault.message, fault.range, fault);
  const posterior = poolChains(model, settings, results);
  const answers = posterior.marginals.map((marginal) => answerOf(model, marginal));
  return { ...posterior, answers, warnings: [...warnings, ...posterior.warnings] };
}

/** The message and hint with which a model fails, and the source that they point at. */
export function failure(text, options = {}) {
  try {
    run(text, options);
  } catch (error) {
    if (!error.range) return { words: describeError(error) };
    return { words: describeError(error), at: text.slice(error.range.start, error.range.end) };
  }
  throw new Error('The model ran.');
}

export function expectNear(distribution, expected, tolerance) {
  const misses = Object.entries(expected)
    .map(([value, wanted]) => ({ value, wanted, got: distribution[value] ?? 0 }))
    .filter(({ wanted, got }) => !(Math.abs(got - wanted) <= tolerance));
  expect(misses).toEqual([]);
}
