// Factor graphs as plain objects, and the slow, obvious way to solve them.
import fc from 'fast-check';
import { soloPool } from '#threads';
import { FACTOR_FUNCTIONS, GraphBuilder, parseSamplerArgs, type Variable } from '../index.js';
import * as inference from '../inference/program.js';
import * as learning from '../learning/program.js';

type FunctionName = keyof typeof FACTOR_FUNCTIONS;

export interface Factor {
  fn: FunctionName;
  weight: number;
  feature?: number;
  /** Each is a variable and the value for which the atom holds. */
  atoms: [number, number][];
}

export interface Model {
  variables: Variable[];
  weights: { value: number; fixed?: boolean }[];
  factors: Factor[];
}

export function build({ variables, weights, factors }: Model) {
  const builder = new GraphBuilder();
  for (const variable of variables) builder.addVariable(variable);
  for (const { value, fixed } of weights) builder.addWeight(value, fixed ?? false);
  for (const { fn, weight, feature, atoms } of factors) {
    const [ids, equals] = [0, 1].map((column) => atoms.map((atom) => atom[column]));
    builder.addFactor(FACTOR_FUNCTIONS[fn], weight, feature ?? 1, ids, equals);
  }
  return builder.build();
}

export const weightsOf = (model: Model) => model.weights.map(({ value }) => value);

// These two run the sampler's programs on the test's own thread, which spares starting one.

export function inferHere(model: Model, args = '', weights: ArrayLike<number> = weightsOf(model)) {
  const settings = parseSamplerArgs(args).inference;
  const input = { graph: build(model), weights: Float64Array.from(weights), settings };
  return [...inference.lead(input, soloPool(inference.createKernel)).probabilities];
}

export function learnHere(model: Model, args = '') {
  const input = { graph: build(model), settings: parseSamplerArgs(args).learning };
  const { weights, loss } = learning.lead(input, soloPool(learning.createKernel));
  return { weights: [...weights], loss };
}

function valueOf(fn: FunctionName, holds: boolean[]): number {
  const head = holds[holds.length - 1];
  const body = holds.slice(0, -1);
  const implied = body.length ? body.filter((atom) => !atom || head).length : Number(head);
  switch (fn) {
    case 'imply':
      return body.every(Boolean) ? (head ? 1 : -1) : 0;
    case 'imply-mln':
      return body.every(Boolean) && !head ? 0 : 1;
    case 'or':
      return holds.some(Boolean) ? 1 : -1;
    case 'and':
    case 'is-true':
      return holds.every(Boolean) ? 1 : -1;
    case 'and-categorical':
      return holds.every(Boolean) ? 1 : 0;
    case 'equal':
      return holds.every((atom) => atom === head) ? 1 : -1;
    case 'linear':
      return implied;
    case 'ratio':
      return Math.log2(1 + implied);
    case 'logical':
      return implied > 0 ? 1 : 0;
  }
}

/** Every world in which the variables with the given roles have their values. */
export function enumerate(model: Model, given: Variable['role'][], weights = weightsOf(model)) {
  let worlds: number[][] = [[]];
  for (const { categories = 2, role, value = 0 } of model.variables) {
    const values = given.includes(role) ? [value] : [...Array(categories).keys()];
    worlds = worlds.flatMap((world) => values.map((x) => [...world, x]));
  }
  const scores = worlds.map((world) =>
    model.factors.reduce((score, { fn, weight, feature = 1, atoms }) => {
      const holds = atoms.map(([variable, equals]) => world[variable] === equals);
      return score + weights[weight] * feature * valueOf(fn, holds);
    }, 0),
  );
  const top = scores.reduce((a, b) => Math.max(a, b));
  const logZ = top + Math.log(scores.reduce((sum, score) => sum + Math.exp(score - top), 0));
  return { worlds, logZ, probabilities: scores.map((score) => Math.exp(score - logZ)) };
}

export function trueMarginals(
  model: Model,
  given: Variable['role'][] = ['evidence', 'observation'],
) {
  const { worlds, probabilities } = enumerate(model, given);
  return model.variables.flatMap(({ categories }, v) =>
    (categories ? [...Array(categories).keys()] : [1]).map((x) =>
      worlds.reduce((sum, world, i) => sum + (world[v] === x ? probabilities[i] : 0), 0),
    ),
  );
}

/** −log P(evidence | observations). */
export function trueLoss(model: Model, weights: number[]) {
  return (
    enumerate(model, ['observation'], weights).logZ -
    enumerate(model, ['observation', 'evidence'], weights).logZ
  );
}

export function largestGap(actual: ArrayLike<number>, expected: number[]) {
  if (actual.length !== expected.length) return Infinity;
  return expected.reduce((gap, x, i) => Math.max(gap, Math.abs(x - actual[i])), 0);
}

export const FUNCTION_NAMES = Object.keys(FACTOR_FUNCTIONS) as FunctionName[];

/** Small graphs with every role, negated and repeated atoms, shared weights and feature values. */
export function smallModels(functions: FunctionName[], largestWeight: number): fc.Arbitrary<Model> {
  const upTo = (limit: number) => fc.integer({ min: -100, max: 100 }).map((n) => (n * limit) / 100);
  const choice = fc.nat(9999);
  const variable = fc.record({
    categories: fc.constantFrom(undefined, undefined, undefined, undefined, 1, 2, 3, 5),
    role: fc.constantFrom('query', 'query', 'query', 'evidence', 'evidence', 'observation'),
    value: choice,
  });
  const factor = fc.record({
    fn: fc.constantFrom(...functions),
    weight: fc.nat(2),
    feature: upTo(1.5),
    atoms: fc.oneof(
      ...[1, 2, 2, 3, 4].map((n) =>
        fc.array(fc.tuple(choice, choice), { minLength: n, maxLength: n }),
      ),
    ),
  });
  return fc
    .record({
      variables: fc.array(variable, { minLength: 2, maxLength: 7 }),
      weights: fc.array(fc.record({ value: upTo(largestWeight) }), { minLength: 3, maxLength: 3 }),
      factors: fc.array(factor, { minLength: 2, maxLength: 12 }),
    })
    .map(({ variables, weights, factors }) => ({
      variables: variables.map((v) => ({ ...v, value: v.value % (v.categories ?? 2) })),
      weights,
      factors: factors.map((f) => ({
        ...f,
        atoms: f.atoms.map(([pick, value]): [number, number] => {
          const v = pick % variables.length;
          return [v, value % (variables[v].categories ?? 2)];
        }),
      })),
    }));
}
