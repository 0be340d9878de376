import { counted, ReportedError, SourceError, type SourceFile } from '#base/diagnostics';
import type { Pool } from '#base/threads';
import { explain } from './explain.js';
import { groundEagerly } from './grounding/eager.js';
import type { BuiltNetwork, Grounding } from './grounding/grounding.js';
import { groundAround, groundForMap } from './grounding/lazy.js';
import { FALSE, TRUE, UNKNOWN } from './grounding/relation.js';
import { TupleTable } from './grounding/tuple-table.js';
import { formatAtom, parseFacts, type Query } from './language/parse-atoms.js';
import {
  byConstants,
  readProblem,
  requireWeights,
  startGrounding,
  type Problem,
  type Sources,
} from './problem.js';
import { score, type Network } from './solving/network.js';
import { satisfy, type Contradiction } from './solving/satisfy.js';
import { solve, type Goal, type Settings, type Shared } from './solving/solve.js';

export interface Answer {
  readonly predicate: string;
  readonly constants: readonly string[];
  readonly probability: number;
}

export interface Inferred {
  /** The query's atoms. For a most likely world, only the true ones. */
  readonly atoms: readonly Answer[];
  /** The cost of a most likely world. NaN for marginals. */
  readonly cost: number;
  readonly exact: boolean;
  readonly size: { readonly atoms: number; readonly clauses: number };
  readonly warnings: readonly string[];
}

export interface Grounded {
  readonly network: Network;
  /** Each atom's value after unit propagation: 0, 1 or FREE. */
  readonly settled: Uint8Array;
  readonly names: readonly string[];
  readonly warnings: readonly string[];
}

export interface Scored {
  readonly cost: number;
  /** Messages about the hard formulas that the world violates. Empty if there are none. */
  readonly broken: string;
  readonly warnings: readonly string[];
}

export interface InferenceSettings extends Settings {
  readonly lazy?: boolean;
  /** Also answer with the atoms that the evidence makes true. */
  readonly withEvidence?: boolean;
}

const WORRYING_ERROR = 0.05;

function prepare(sources: Sources): Problem & { grounding: Grounding } {
  const problem = readProblem(sources);
  requireWeights(problem.evidence.program);
  return { ...problem, grounding: startGrounding(problem.evidence, sources.maxClauses) };
}

function contradictionError(
  grounding: Grounding,
  built: BuiltNetwork,
  found: Contradiction,
): ReportedError {
  const [headline, complaint] = found.proved
    ? ['the hard formulas cannot all hold', 'this is part of the contradiction']
    : [
        'the search found no world where the hard formulas all hold',
        'the nearest world involves this',
      ];
  return new ReportedError(`error: ${headline}\n${explain(grounding, built, found, complaint)}`);
}

function answers(
  grounding: Grounding,
  queries: readonly Query[],
  values: Float64Array,
  { withEvidence, withFalse }: { withEvidence?: boolean; withFalse: boolean },
): Answer[] {
  values.forEach((value, atom) => (withFalse || value > 0) && grounding.list(atom));
  const found = new Map(
    queries.map(({ predicate }) => [predicate, { rows: new TupleTable(), atoms: [] as Answer[] }]),
  );
  for (const query of queries) {
    const { atom, join } = grounding.match(query, { listedOnly: true });
    const { rows, atoms } = found.get(query.predicate)!;
    join.run(() => {
      const relation = atom.relation!;
      // An open predicate's atom matches even if it was never added to the network.
      const number = relation.atoms[relation.rows.find(atom.tuple)] ?? -1;
      const probability = atom.truth === UNKNOWN ? (values[number] ?? 0) : 1;
      if (atom.truth === UNKNOWN ? !withFalse && probability === 0 : !withEvidence) return;
      if (rows.size > rows.add(atom.tuple)) return;
      atoms.push({
        predicate: query.predicate.name,
        constants: grounding.evidence.textsOf(atom.tuple),
        probability,
      });
    });
  }
  // Rounded, so that atoms which differ only by floating-point error are sorted by name.
  const rank = ({ probability }: Answer): number => Math.round(probability * 1e9);
  return [...found.values()].flatMap(({ atoms }) =>
    atoms.sort((a, b) => rank(b) - rank(a) || byConstants(a, b)),
  );
}

export function infer(
  sources: Sources,
  goal: Goal,
  settings: InferenceSettings,
  pool: Pool<Shared>,
): Inferred {
  const { grounding, queries, warnings } = prepare(sources);
  if (!settings.lazy) {
    if (goal === 'marginal') grounding.atomsMatching(queries);
    groundEagerly(grounding);
  } else if (goal === 'map') groundForMap(grounding);
  else groundAround(grounding, queries);
  const built = grounding.build();
  const { network } = built;
  const solved = solve(network, goal, settings, pool);
  if ('proved' in solved) throw contradictionError(grounding, built, solved);

  const { values, exact, error } = solved;
  if (solved.timedOut)
    warnings.push('warning: the time limit cut the search short; this is the best so far');
  if (goal === 'marginal' && error > WORRYING_ERROR) {
    warnings.push(
      `warning: the chains disagree, by a standard error of up to ${error.toFixed(2)}; take more samples`,
    );
  }
  for (const predicate of new Set(
    sources.query.length > 0 ? queries.map((query) => query.predicate) : [],
  )) {
    if (!grounding.evidence.relation(predicate).isDecided()) continue;
    warnings.push(
      `warning: ${predicate.name} is closed and has no unknown atom, so there is nothing to infer of it`,
    );
  }
  return {
    atoms: answers(grounding, queries, values, { ...settings, withFalse: goal === 'marginal' }),
    cost: goal === 'map' ? score(network, Uint8Array.from(values)).cost : NaN,
    exact,
    size: { atoms: network.atoms, clauses: network.weights.length },
    warnings,
  };
}

export function ground(sources: Sources, lazy = false): Grounded {
  const { grounding, warnings } = prepare(sources);
  (lazy ? groundForMap : groundEagerly)(grounding);
  const built = grounding.build();
  const solution = satisfy(built.network, 0, Infinity);
  if ('proved' in solution) throw contradictionError(grounding, built, solution);
  const names = grounding.rows.map((_, atom) => grounding.nameOf(atom));
  return { network: built.network, settled: solution.settled, names, warnings };
}

/** Reads a list of atoms, and returns the numbers of the unknown ones that it makes true. */
function readWorld(world: SourceFile, grounding: Grounding): number[] {
  const { evidence } = grounding;
  const atoms: number[] = [];
  parseFacts(
    world,
    evidence.program,
    {
      value: (callee, _constants, _result, range) => {
        throw new SourceError(`the values of \`${callee.name}\` belong in the evidence`, range);
      },
      fact(predicate, constants, probability, range) {
        if (probability !== 0 && probability !== 1) {
          throw new SourceError('in a world, each atom is true or false', range, {
            hint: 'score the result of `map`',
          });
        }
        const tuple = constants.map((text, at) => {
          const number = evidence.numbers.get(text) ?? -1;
          if (evidence.domain(predicate.types[at]).has.has(number)) return number;
          throw new SourceError(
            `${JSON.stringify(text)} is not a ${predicate.types[at]} of the program or the evidence`,
            range,
          );
        });
        const relation = evidence.relation(predicate);
        const truth = relation.truthOf(tuple);
        if (truth === (probability ? FALSE : TRUE)) {
          throw new SourceError(
            `the evidence makes ${formatAtom(predicate.name, constants)} ${truth === TRUE}`,
            range,
          );
        }
        if (truth === UNKNOWN && probability)
          atoms.push(grounding.atomAt(relation, relation.rowOf(tuple)));
      },
    },
    true,
  );
  return atoms;
}

export function scoreWorld(sources: Sources, listing: SourceFile, lazy = false): Scored {
  const { grounding, queries, warnings } = prepare(sources);
  const atoms = readWorld(listing, grounding);
  if (lazy) groundForMap(grounding, atoms);
  else groundEagerly(grounding);
  const built = grounding.build();
  const world = new Uint8Array(built.network.atoms);
  for (const atom of atoms) world[atom] = 1;
  const unasked = [...new Set(grounding.relations)]
    .filter(({ predicate }) => !queries.some((query) => query.predicate === predicate))
    .map(({ predicate }) => predicate.name);
  if (unasked.length > 0) {
    warnings.push(
      `warning: the query leaves out ${counted(unasked.length, 'open predicate')} (${unasked.join(', ')}); unlisted atoms count as false`,
    );
  }
  const { cost, broken } = score(built.network, world);
  return { cost, broken: explain(grounding, built, broken, 'the world breaks this'), warnings };
}
