import { UserError } from '#base/diagnostics';
import { GrowingArray } from '#base/threads';
import { isFunctionId, type FactorFunctionId } from './factor-functions.js';
import { NO_WEIGHT, ROLES, type FactorGraph } from './factor-graph.js';

export interface Variable {
  /** Absent for a Boolean. */
  readonly categories?: number;
  /** Evidence is fitted in learning; an observation is given, and never fitted. */
  readonly role: keyof typeof ROLES;
  /** The label: 0 or 1, or a category. A query variable's is ignored. */
  readonly value?: number;
  /** A soft label for noise-aware learning: one number per category, or [false, true]. */
  readonly truthiness?: ArrayLike<number>;
}

function checkIndex(what: string, index: number | undefined, count: number): number {
  if (index !== undefined && index >>> 0 === index && index < count) return index;
  throw new RangeError(`${what} must be an integer below ${count}, not ${index}.`);
}

function checkFeatureValue(featureValue: number): void {
  if (Number.isFinite(featureValue)) return;
  throw new UserError(`a factor has the feature value ${featureValue}`, {
    hint: "feature values must be finite; leave such rows out in the rule's body",
  });
}

/**
 * Turns truthiness values into a distribution. If they sum to less than 1, the values with a
 * truthiness of 0 share the rest; if there are none, all are scaled. All zeros mean no soft label.
 */
export function softLabel(truthiness: ArrayLike<number>, values: number): number[] | undefined {
  const shares = Array.from(truthiness);
  if (shares.length !== values) {
    throw new RangeError(`A variable with ${values} values has ${shares.length} truthinesses.`);
  }
  for (const share of shares) {
    if (share >= 0 && share <= 1) continue;
    throw new UserError(`a label has the truthiness ${share}`, {
      hint: 'a truthiness is a number from 0 to 1',
    });
  }
  const total = shares.reduce((sum, share) => sum + share, 0);
  if (total === 0) return undefined;
  const unnamed = shares.filter((share) => share === 0).length;
  if (total < 1 && unnamed > 0) return shares.map((share) => share || (1 - total) / unnamed);
  return shares.map((share) => share / total);
}

/** Builds a factor graph. Ids count from 0, in order of adding. A call that throws adds nothing. */
export class GraphBuilder {
  private readonly categories = new GrowingArray(Uint32Array);
  private readonly role = new GrowingArray(Uint8Array);
  private readonly value = new GrowingArray(Uint32Array);
  private readonly truthinessAt = new GrowingArray(Int32Array);
  private readonly truthiness = new GrowingArray(Float64Array);
  private readonly initial = new GrowingArray(Float64Array);
  private readonly fixed = new GrowingArray(Uint8Array);
  private readonly fn = new GrowingArray(Uint8Array);
  private readonly weight = new GrowingArray(Uint32Array);
  private readonly featureValue = new GrowingArray(Float64Array);
  private readonly atomStart = new GrowingArray(Uint32Array);
  private readonly atomVariable = new GrowingArray(Uint32Array);
  private readonly atomEquals = new GrowingArray(Uint32Array);
  private readonly tableStart = new GrowingArray(Uint32Array);
  private readonly tableWeight = new GrowingArray(Int32Array);
  private readonly table = new GrowingArray(Uint32Array);
  private readonly first = new GrowingArray(Int32Array);
  private readonly second = new GrowingArray(Int32Array);
  private readonly tableValue = new GrowingArray(Float64Array);

  constructor() {
    this.atomStart.push(0);
    this.tableStart.push(0);
  }

  addVariable({ categories, role, value, truthiness }: Variable): number {
    if (categories === 0) throw new RangeError('A categorical variable needs a category.');
    const values = checkIndex('The number of categories', categories ?? 2, 2 ** 31);
    const soft = truthiness && softLabel(truthiness, values);
    value ??= soft?.reduce((best, share, index) => (share > soft[best] ? index : best), 0);
    const label = role === 'query' ? 0 : checkIndex(`The value of ${role}`, value, values);

    this.categories.push(categories ?? 0);
    this.role.push(ROLES[role]);
    this.value.push(label);
    this.truthinessAt.push(soft ? this.truthiness.length : -1);
    soft?.forEach((share) => this.truthiness.push(share));
    return this.role.length - 1;
  }

  addWeight(initial: number, fixed: boolean): number {
    if (!Number.isFinite(initial)) {
      throw new UserError(`a weight is ${initial}`, {
        hint: 'weights must be finite; for a rule that must hold, use a large one, such as 100',
      });
    }
    this.initial.push(initial);
    this.fixed.push(fixed ? 1 : 0);
    return this.fixed.length - 1;
  }

  /**
   * `equals[i]` is the value for which atom i holds (0 for a negated Boolean). The last atom is an
   * implication's head. The arrays are copied, so the caller may reuse them.
   */
  addFactor(
    fn: FactorFunctionId,
    weight: number,
    featureValue: number,
    variables: ArrayLike<number>,
    equals: ArrayLike<number>,
  ): void {
    const arity = variables.length;
    if (!isFunctionId(fn)) throw new RangeError(`There is no factor function ${String(fn)}.`);
    if (arity === 0) throw new RangeError('A factor needs a variable.');
    checkIndex("A factor's weight", weight, this.fixed.length);
    for (let i = 0; i < arity; i++) {
      const variable = checkIndex("A factor's variable", variables[i], this.role.length);
      checkIndex("An atom's value", equals[i], this.categories.items[variable] || 2);
    }
    checkFeatureValue(featureValue);

    // `push` is called with every type of array, which makes it several times slower than this.
    const first = this.atomVariable.extend(arity);
    this.atomEquals.extend(arity);
    for (let i = 0; i < arity; i++) {
      this.atomVariable.items[first + i] = variables[i];
      this.atomEquals.items[first + i] = equals[i];
    }
    const factor = this.fn.extend(1);
    this.weight.extend(1);
    this.featureValue.extend(1);
    this.atomStart.extend(1);
    this.fn.items[factor] = fn;
    this.weight.items[factor] = weight;
    this.featureValue.items[factor] = featureValue;
    this.atomStart.items[factor + 1] = first + arity;
  }

  /**
   * Adds a table, and returns its id. It has a weight id, or NO_WEIGHT, for each category of one
   * variable or each pair of categories of two. For two, the second's category varies fastest. Any
   * number of factors may share a table.
   */
  addTable(weights: ArrayLike<number>): number {
    for (let i = 0; i < weights.length; i++) {
      if (weights[i] !== NO_WEIGHT) checkIndex("A table's weight", weights[i], this.fixed.length);
    }
    const first = this.tableWeight.extend(weights.length);
    this.tableWeight.items.set(weights, first);
    this.tableStart.push(this.tableWeight.length);
    return this.tableStart.length - 2;
  }

  /** Adds the equivalent of one `and-categorical` factor for each weight of the table. */
  addTableFactor(table: number, featureValue: number, variables: ArrayLike<number>): void {
    checkIndex("A factor's table", table, this.tableStart.length - 1);
    if (variables.length !== 1 && variables.length !== 2) {
      throw new RangeError(`A table factor has one or two variables, not ${variables.length}.`);
    }
    let entries = 1;
    for (let i = 0; i < variables.length; i++) {
      const variable = checkIndex("A factor's variable", variables[i], this.role.length);
      entries *= this.categories.items[variable];
    }
    if (entries === 0) throw new RangeError("A table factor's variables must be categorical.");
    const size = this.tableStart.items[table + 1] - this.tableStart.items[table];
    if (size !== entries) {
      throw new RangeError(`These variables need a table of ${entries} weights, not ${size}.`);
    }
    checkFeatureValue(featureValue);

    const factor = this.table.extend(1);
    this.first.extend(1);
    this.second.extend(1);
    this.tableValue.extend(1);
    this.table.items[factor] = table;
    this.first.items[factor] = variables[0];
    this.second.items[factor] = variables.length === 2 ? variables[1] : -1;
    this.tableValue.items[factor] = featureValue;
  }

  build(): FactorGraph {
    return {
      variables: {
        count: this.role.length,
        categories: this.categories.view(),
        role: this.role.view(),
        value: this.value.view(),
        truthinessAt: this.truthinessAt.view(),
        truthiness: this.truthiness.view(),
      },
      weights: { count: this.fixed.length, initial: this.initial.view(), fixed: this.fixed.view() },
      factors: {
        count: this.fn.length,
        fn: this.fn.view(),
        weight: this.weight.view(),
        featureValue: this.featureValue.view(),
        atomStart: this.atomStart.view(),
      },
      atoms: { variable: this.atomVariable.view(), equals: this.atomEquals.view() },
      tables: { start: this.tableStart.view(), weight: this.tableWeight.view() },
      tableFactors: {
        count: this.table.length,
        table: this.table.view(),
        first: this.first.view(),
        second: this.second.view(),
        featureValue: this.tableValue.view(),
      },
    };
  }
}
