import { compileProgram } from '#language/ddlog';
import { parseSamplerArgs } from '#solvers/sampler';
import { planTasks, resolveTargets, tasksFor, VARIABLES_TASK } from './index.js';

function plan(text, calibration = {}) {
  const { program } = compileProgram({ name: 'app.ddlog', text });
  const settings = { ...parseSamplerArgs(''), calibration, inputs: new Map() };
  return planTasks({ program, settings, inputs: new Map(), extractors: [], udfFiles: new Map() });
}

test('the holdout waits for the relations that its query names, in any alphabet', () => {
  const tasks = plan('v?(id int). réservé(id int). other(id int).', {
    holdoutQuery: 'SELECT dd_id FROM dd_variables_v JOIN Réservé USING (id)',
  });
  const { needs } = tasks.find(({ name }) => name === VARIABLES_TASK);
  expect(needs).toEqual(['data/v', 'data/réservé']);
});

test('a goal runs though only a pinned goal needs it', () => {
  const tasks = plan('a(x int). b(x) :- a(x).');
  const chosen = (...targets) =>
    tasksFor(tasks, resolveTargets(tasks, targets), new Set(['data/b'])).map(({ name }) => name);
  expect(chosen('b')).toEqual([]);
  expect(chosen('a', 'b')).toEqual(['data/a']);
});
