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

test('a whole app is planned in the order of its program, with the model and the reports last', () => {
  const { program } = compileProgram({
    name: 'app.ddlog',
    text: 'v?(id int). b(x int). @weight(1) v(x) :- b(x).',
  });
  const settings = { ...parseSamplerArgs(''), calibration: {}, inputs: new Map() };
  const tasks = planTasks({
    program,
    settings,
    init: { steps: [{ file: 'init' }], files: { init: '1' } },
    inputs: new Map(),
    extractors: [],
    udfFiles: new Map(),
    reportFiles: { 'reports/a.sql': '2' },
  });
  expect(tasks.map(({ kind }) => kind).join(' ')).toBe(
    'script load load variables factors learn infer map plots reports',
  );
  expect(tasks.at(-1).needs).not.toContain('most-likely-world');
});
