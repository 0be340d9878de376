import { UserError } from '#base/diagnostics';
import type { Network } from '#solvers/mln';
import {
  FACTOR_FUNCTIONS as FUNCTIONS,
  NO_WEIGHT,
  ROLES,
  type FactorGraph,
} from '#solvers/sampler';

export interface Clauses {
  readonly network: Network;
  /** Variable v has the atoms from `offsets[v]` up to `offsets[v + 1]`: one if it is Boolean. */
  readonly offsets: Uint32Array;
  /** The weight that each clause came from, or -1 for a label. */
  readonly origins: readonly number[];
}

/** A literal is 2 × its atom, plus 1 if it is negated. */
const not = (literals: readonly number[]): number[] => literals.map((literal) => literal ^ 1);

/**
 * A factor as weighted clauses. Each comes with a number to multiply the factor's weight by, chosen
 * so that the clauses' total equals the factor's value plus a constant.
 */
function softClauses(fn: number, atoms: number[]): [number[], number][] {
  const [body, head] = [atoms.slice(0, -1), atoms.at(-1)!];
  switch (fn) {
    case FUNCTIONS.imply:
      return [
        [[...not(body), head], 1],
        [not(atoms), -1],
      ];
    case FUNCTIONS.or:
      return [[atoms, 2]];
    case FUNCTIONS.and:
      return [[not(atoms), -2]];
    case FUNCTIONS.equal:
      return [
        [not(atoms), -2],
        [atoms, -2],
      ];
    case FUNCTIONS.linear:
      return body.map((literal) => [[literal ^ 1, head], 1]);
    case FUNCTIONS['and-categorical']:
      return [[not(atoms), -1]];
    default:
      throw new UserError(
        '`@semantics("ratio")` cannot be used with `@hard` rules or `model map`',
        {
          hint: 'use "linear" or "logical"',
        },
      );
  }
}

/** Clauses that all hold exactly when the factor is satisfied. */
function hardClauses(fn: number, atoms: number[]): number[][] {
  const [body, head] = [atoms.slice(0, -1), atoms.at(-1)!];
  if (fn === FUNCTIONS.imply) return [[...not(body), head]];
  if (fn === FUNCTIONS.or) return [atoms];
  if (fn === FUNCTIONS.equal)
    return atoms.map((atom, at) => [atom ^ 1, atoms[(at + 1) % atoms.length]]);
  return atoms.map((atom) => [atom]);
}

/**
 * Turns a factor graph, at its initial weights, into a Markov logic network. The factors whose
 * weights are in `hard` become constraints, and so do the labels that inference is given.
 */
export function toClauses(
  graph: FactorGraph,
  hard: ReadonlySet<number>,
  sampleEvidence: boolean,
): Clauses {
  const { variables, factors, atoms, tables, tableFactors } = graph;
  const offsets = new Uint32Array(variables.count + 1);
  for (let v = 0; v < variables.count; v++)
    offsets[v + 1] = offsets[v] + (variables.categories[v] || 1);
  const literalOf = (v: number, value: number): number =>
    variables.categories[v] ? 2 * (offsets[v] + value) : 2 * offsets[v] + 1 - value;

  const [clauseStarts, literals, weights, origins]: number[][] = [[0], [], [], []];
  const add = (clause: readonly number[], weight: number, origin: number): void => {
    if (weight === 0) return;
    clauseStarts.push(literals.push(...clause));
    weights.push(weight);
    origins.push(origin);
  };
  const addFactor = (fn: number, named: number[], id: number, featureValue: number): void => {
    if (hard.has(id)) return hardClauses(fn, named).forEach((clause) => add(clause, Infinity, id));
    const weight = graph.weights.initial[id] * featureValue;
    for (const [clause, share] of softClauses(fn, named)) add(clause, share * weight, id);
  };

  for (let f = 0; f < factors.count; f++) {
    const named = [];
    for (let a = factors.atomStart[f]; a < factors.atomStart[f + 1]; a++) {
      named.push(literalOf(atoms.variable[a], atoms.equals[a]));
    }
    addFactor(factors.fn[f], named, factors.weight[f], factors.featureValue[f]);
  }
  for (let f = 0; f < tableFactors.count; f++) {
    const [first, second, table] = [
      tableFactors.first[f],
      tableFactors.second[f],
      tableFactors.table[f],
    ];
    const width = second < 0 ? 1 : variables.categories[second];
    tables.weight.subarray(tables.start[table], tables.start[table + 1]).forEach((id, cell) => {
      const named = [literalOf(first, Math.floor(cell / width))];
      if (second >= 0) named.push(literalOf(second, cell % width));
      if (id !== NO_WEIGHT)
        addFactor(FUNCTIONS['and-categorical'], named, id, tableFactors.featureValue[f]);
    });
  }
  // A categorical variable becomes a block of atoms, of which exactly one is true.
  const [blockStarts, blockAtoms]: number[][] = [[0], []];
  for (let v = 0; v < variables.count; v++) {
    const isGiven =
      variables.role[v] === ROLES.observation ||
      (variables.role[v] === ROLES.evidence && !sampleEvidence);
    if (isGiven) add([literalOf(v, variables.value[v])], Infinity, -1);
    for (let value = 0; value < variables.categories[v]; value++)
      blockAtoms.push(offsets[v] + value);
    if (variables.categories[v]) blockStarts.push(blockAtoms.length);
  }
  const network = {
    atoms: offsets[variables.count],
    clauseStarts: Int32Array.from(clauseStarts),
    literals: Int32Array.from(literals),
    weights: Float64Array.from(weights),
    blockStarts: Int32Array.from(blockStarts),
    blockAtoms: Int32Array.from(blockAtoms),
  };
  return { network, offsets, origins };
}
