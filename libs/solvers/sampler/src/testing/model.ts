// Factor graphs as plain objects, and the slow, obvious way to solve them.
import fc from 'fast-check';
import { Random } from '#base/random';
import { soloPool } from '#base/threads';
import {
  FACTOR_FUNCTIONS,
  GraphBuilder,
  NO_WEIGHT,
  parseSamplerArgs,
  type FactorGraph,
  type Fit,
  type Variable,
} from '../index.js';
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
  tables?: number[][];
  tableFactors?: { table: number; feature?: number; variables: number[] }[];
}

/** The same model with a factor for each weight of each table factor. */
export function spelledOut({ tables = [], tableFactors = [], ...model }: Model): Model {
  const factors = tableFactors.flatMap(({ table, feature, variables: [first, second] }) => {
    const width = second === undefined ? 1 : model.variables[second].categories!;
    return tables[table].flatMap((weight, entry): Factor[] => {
      const atoms: Factor['atoms'] = [[first, Math.floor(entry / width)]];
      if (second !== undefined) atoms.push([second, entry % width]);
      return weight === NO_WEIGHT ? [] : [{ fn: 'and-categorical', weight, feature, atoms }];
    });
  });
  return { ...model, factors: [...model.factors, ...factors] };
}

export function build({ variables, weights, factors, tables = [], tableFactors = [] }: Model) {
  const builder = new GraphBuilder();
  for (const variable of variables) builder.addVariable(variable);
  for (const { value, fixed } of weights) builder.addWeight(value, fixed ?? false);
  for (const { fn, weight, feature, atoms } of factors) {
    const [ids, equals] = [0, 1].map((column) => atoms.map((atom) => atom[column]));
    builder.addFactor(FACTOR_FUNCTIONS[fn], weight, feature ?? 1, ids, equals);
  }
  for (const table of tables) builder.addTable(table);
  for (const { table, feature, variables } of tableFactors)
    builder.addTableFactor(table, feature ?? 1, variables);
  return builder.build();
}

export const weightsOf = (model: Model) => model.weights.map(({ value }) => value);

// These two run the sampler's programs on the test's own thread, to save starting another.

export function marginalsOf(
  graph: FactorGraph,
  args = '',
  weights: ArrayLike<number> = graph.weights.initial,
) {
  const input = {
    graph,
    weights: Float64Array.from(weights),
    settings: parseSamplerArgs(args).inference,
  };
  return inference.lead(input, soloPool(inference.createKernel));
}

export function inferHere(model: Model, args = '', weights?: ArrayLike<number>) {
  return [...marginalsOf(build(model), args, weights).probabilities];
}

export function learnHere(model: Model, args = '', last?: Fit) {
  const input = { graph: build(model), settings: parseSamplerArgs(args).learning, last };
  const learned = learning.lead(input, soloPool(learning.createKernel));
  return { ...learned, weights: [...learned.weights] };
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
  const { factors } = spelledOut(model);
  const scores = worlds.map((world) =>
    factors.reduce((score, { fn, weight, feature = 1, atoms }) => {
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

/**
 * Small graphs of categorical variables, mostly joined by tables. Tables have gaps and are shared,
 * either way round; some have weights of their own, and some the same few as the other factors.
 */
export function smallTableModels(largestWeight: number): fc.Arbitrary<Model> {
  return fc.nat().map((seed) => {
    const random = new Random(seed);
    const pick = <Item>(...items: Item[]) => items[random.below(items.length)];
    const model: Required<Model> = {
      variables: [],
      weights: [],
      factors: [],
      tables: [],
      tableFactors: [],
    };
    const addWeight = () =>
      model.weights.push({
        value: (2 * random.next() - 1) * largestWeight,
        fixed: random.next() < 0.05,
      }) - 1;
    const common = [addWeight(), addWeight(), addWeight()];
    const count = 2 + random.below(5);
    while (model.variables.length < count) {
      const categories = pick(1, 2, 3, 3, 3, 3);
      const role = pick(
        'query',
        'query',
        'query',
        'evidence',
        'evidence',
        'observation',
      ) as Variable['role'];
      model.variables.push({ role, categories, value: random.below(categories) });
    }
    const anyVariable = () => random.below(count);
    function addTableFactor(variables: number[]) {
      const size = variables.reduce((size, v) => size * model.variables[v].categories!, 1);
      let table = model.tables.findIndex(
        (weights) => weights.length === size && random.next() < 0.8,
      );
      if (table < 0) {
        const weight = pick(addWeight, addWeight, () => pick(...common));
        table =
          model.tables.push(
            Array.from({ length: size }, () => (random.next() < 0.15 ? NO_WEIGHT : weight())),
          ) - 1;
      }
      model.tableFactors.push({ table, feature: pick(1, 1, 1, -0.5), variables });
    }
    for (let v = 1; v < count; v++)
      addTableFactor(pick([v - 1, v], [v - 1, v], [v, random.below(v)]));
    for (let i = random.below(8); i > 0; i--) addTableFactor([anyVariable()]);
    for (let i = pick(0, 0, 1, 3); i > 0; i--) addTableFactor([anyVariable(), anyVariable()]);
    for (let i = pick(0, 0, 2); i > 0; i--) {
      const atoms = Array.from({ length: pick(1, 2, 2, 3) }, (): [number, number] => [
        anyVariable(),
        0,
      ]);
      model.factors.push({ fn: pick(...FUNCTION_NAMES), weight: pick(...common), atoms });
    }
    return model;
  });
}
