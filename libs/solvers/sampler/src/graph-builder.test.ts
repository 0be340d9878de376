import { UserError } from '#base/diagnostics';
import { FACTOR_FUNCTIONS, GraphBuilder, NO_WEIGHT } from './index.js';

const { or } = FACTOR_FUNCTIONS;

function started() {
  const builder = new GraphBuilder();
  builder.addVariable({ role: 'query' });
  builder.addWeight(0, false);
  return builder;
}

test('ids are dense, and a caller may reuse its arrays', () => {
  const builder = started();
  const [variables, equals] = [new Uint32Array(2), Uint8Array.of(1, 0)];
  for (let id = 1; id <= 500; id++) {
    expect([builder.addVariable({ role: 'query' }), builder.addWeight(id, true)]).toEqual([id, id]);
    variables.set([id - 1, id]);
    builder.addFactor(or, id, 1, variables, equals);
  }
  expect([...builder.build().atoms.variable]).toEqual(
    Array.from({ length: 1000 }, (_, i) => (i + 1) >> 1),
  );
});

test.each([
  [
    [0.75, 0, 0],
    [0.75, 0.125, 0.125],
  ],
  [
    [1, 1, 0],
    [0.5, 0.5, 0],
  ],
  [
    [0.125, 0.125, 0.25],
    [0.25, 0.25, 0.5],
  ],
  [[0, 0, 0], []],
])('the truthiness %j is the soft label %j', (truthiness, label) => {
  const builder = new GraphBuilder();
  builder.addVariable({ role: 'query', categories: 3, truthiness });
  expect([...builder.build().variables.truthiness]).toEqual(label);
});

test.each([
  ['a feature value that is NaN', UserError, (b) => b.addFactor(or, 0, NaN, [0], [1])],
  ['an infinite weight', UserError, (b) => b.addWeight(Infinity, true)],
  ['a truthiness over 1', UserError, (b) => b.addVariable({ role: 'query', truthiness: [0, 2] })],
  ['too few truthinesses', RangeError, (b) => b.addVariable({ role: 'query', truthiness: [1] })],
  ['evidence with no value', RangeError, (b) => b.addVariable({ role: 'evidence' })],
  [
    'a variable with no category',
    RangeError,
    (b) => b.addVariable({ role: 'query', categories: 0 }),
  ],
  ['an unknown variable', RangeError, (b) => b.addFactor(or, 0, 1, [0, 1], [1, 1])],
  ['an unknown weight', RangeError, (b) => b.addFactor(or, 1, 1, [0], [1])],
  ['an unknown function', RangeError, (b) => b.addFactor(5, 0, 1, [0], [1])],
  ['a value that the variable lacks', RangeError, (b) => b.addFactor(or, 0, 1, [0], [2])],
  ['a factor with no variable', RangeError, (b) => b.addFactor(or, 0, 1, [], [])],
])('%s is refused, and adds nothing', (_, error, add) => {
  const builder = started();
  expect(() => add(builder)).toThrow(error);
  expect(builder.build()).toEqual(started().build());
});

test.each([
  ['a table with an unknown weight', RangeError, (b) => b.addTable([0, 1])],
  ['an unknown table', RangeError, (b) => b.addTableFactor(1, 1, [1])],
  ['a table on a Boolean', RangeError, (b) => b.addTableFactor(0, 1, [0])],
  ['a table of the wrong size', RangeError, (b) => b.addTableFactor(0, 1, [1, 1])],
  ['a table on three variables', RangeError, (b) => b.addTableFactor(0, 1, [1, 1, 1])],
  ['a table factor whose value is NaN', UserError, (b) => b.addTableFactor(0, NaN, [1])],
])('%s is refused, and adds nothing', (_, error, add) => {
  const [builder, untouched] = [started(), started()];
  for (const each of [builder, untouched]) {
    each.addVariable({ role: 'query', categories: 2 });
    each.addTable([0, NO_WEIGHT]);
  }
  expect(() => add(builder)).toThrow(error);
  expect(builder.build()).toEqual(untouched.build());
});
