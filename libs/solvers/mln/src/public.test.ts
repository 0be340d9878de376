import { describeError } from '#base/diagnostics';
import { TestApp } from '../../../../test/support/app.js';
import { map } from './public.js';

const program = '*P(t)\nQ(t)\n1 P(x) => Q(x)';

test('a source may be a file, and warnings come with the answer', async () => {
  const app = new TestApp({ 'e.db': 'P(A)' });
  const evidence = [{ path: app.path('e.db') }, { path: 'more.db', text: '' }];
  expect(await map({ program, evidence })).toEqual({
    atoms: [{ predicate: 'Q', constants: ['A'] }],
    cost: 0,
    warnings: ['warning: more.db is empty'],
  });
});

test.each([
  [{ program, evidences: 'P(A)' }, {}, 'did you mean `evidence`?'],
  [{ program }, { timelimit: 1 }, 'did you mean `timeLimit`?'],
  [{ program }, { maxClauses: 0 }, 'maxClauses must be a whole number above 0'],
  [{ program, openWorld: 'P' }, {}, 'must be arrays of names'],
  [{ program, evidence: 3 }, {}, 'give the evidence as a string'],
  [program, {}, 'there is no program'],
])('slip %# is refused, and not passed over', async (problem, options, message) => {
  expect(await map(problem, options).catch(describeError)).toContain(message);
});
