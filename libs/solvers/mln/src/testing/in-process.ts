// The engine on the test's own thread, from plain strings.
import { describeError } from '#base/diagnostics';
import { soloPool } from '#base/threads';
import { infer } from '../infer.js';
import { formatAtom } from '../language/parse-atoms.js';
import { learn } from '../learning/learn.js';
import { createKernel } from '../solving/solve.js';

export const SETTINGS = { seed: 1, threads: 1, deadline: Infinity };

export function sourcesOf({ program, evidence, query, ...rest }) {
  const files = (name, text) => (text === undefined ? [] : [{ name, text }]);
  return {
    program: files('p.mln', program),
    evidence: files('e.db', evidence),
    query: files('q.db', query),
    ...rest,
  };
}

function run(problem, goal, settings) {
  const result = infer(
    sourcesOf(problem),
    goal,
    { ...SETTINGS, ...settings },
    soloPool(createKernel),
  );
  return {
    ...result,
    names: result.atoms.map((atom) => formatAtom(atom.predicate, atom.constants)),
  };
}

export const mapOf = (problem, settings = {}) => run(problem, 'map', settings);

export const marginalRun = (problem, settings = {}) => run(problem, 'marginal', settings);

/** By atom, written without quotes or spaces. */
export function marginalsOf(problem, settings = {}) {
  const { names, atoms } = marginalRun(problem, settings);
  return Object.fromEntries(
    names.map((name, at) => [name.replace(/[" ]/g, ''), atoms[at].probability]),
  );
}

export const learnedFrom = (problem, settings = {}) =>
  learn(sourcesOf(problem), { ...SETTINGS, ...settings });

export function failureOf(work) {
  try {
    work();
  } catch (error) {
    if (error.name !== 'UserError') throw error;
    return describeError(error);
  }
  throw new Error('It did not fail.');
}

export const sigmoid = (odds) => 1 / (1 + Math.exp(-odds));

export const lines = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join('\n');
