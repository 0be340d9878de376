import { UserError } from '#base/diagnostics';
import { groundersOf, runJoins } from '../grounding/eager.js';
import type { Evidence } from '../grounding/evidence.js';
import { Relation, TRUE } from '../grounding/relation.js';
import { TupleTable } from '../grounding/tuple-table.js';
import type { Instance } from '../language/clauses.js';
import { formatAtom } from '../language/parse-atoms.js';
import type { Predicate, Program } from '../language/program.js';
import type { Place } from '../language/tokens.js';
import { readProblem, startGrounding, type Sources } from '../problem.js';
import {
  HARD,
  blockCount,
  membersOf,
  NetworkBuilder,
  score,
  type Network,
} from '../solving/network.js';
import { isLearned } from './write-program.js';

/** One training database, grounded. */
export interface Example {
  readonly program: Program;
  readonly network: Network;
  readonly truth: Uint8Array;
  readonly learned: readonly Instance[];
  /**
   * Term t adds `shares[t]` times the weight of `learned[features[t]]` to clause `clauses[t]`. The
   * feature `learned.length` stands for the weights that are not learned.
   */
  readonly terms: {
    readonly clauses: number[];
    readonly features: number[];
    readonly shares: number[];
  };
  /** For each hard grounding that the data violates, where its formula is. */
  readonly violated: readonly Place[];
}

/**
 * Closes every predicate, except that the targets lose their evidence and become unknown. Returns
 * the relations as they were, which hold the targets' training values.
 */
function hideTargets(
  evidence: Evidence,
  targets: ReadonlySet<Predicate>,
): Map<Predicate, Relation> {
  const training = new Map(evidence.relations);
  for (const [predicate, relation] of training) {
    if (!targets.has(predicate) && relation.uncertain.length === 0) relation.closed = true;
    else if (relation.uncertain.length === 0)
      evidence.relations.set(predicate, new Relation(predicate));
    else {
      const atom = formatAtom(
        predicate.name,
        evidence.textsOf(relation.rows.at(relation.uncertain[0])),
      );
      throw new UserError(
        `learning from unknown atoms and soft evidence, such as ${atom}, is not supported`,
        {
          hint: 'list the true atoms; all others are false',
        },
      );
    }
  }
  return training;
}

export function groundExample(sources: Sources): Example {
  const { evidence, queries } = readProblem(sources);
  const { program } = evidence;
  const asked = queries.map(({ predicate }) => predicate);
  const targets = new Set(
    sources.query.length > 0
      ? asked
      : asked.filter(({ closed, name }) => !closed && !sources.closedWorld?.includes(name)),
  );
  const stated = hideTargets(evidence, targets);
  const grounding = startGrounding(evidence, sources.maxClauses);
  const learned = grounding.instances.filter(({ rule }) => isLearned(rule));

  const featureOf = new Map(learned.map((instance, feature) => [instance, feature]));
  const terms = new TupleTable();
  const shares: number[] = [];
  const violated: Place[] = [];
  const grounders = groundersOf(grounding.instances, evidence).filter(({ atoms }) =>
    atoms.some(({ relation }) => !relation!.closed),
  );
  grounding.addAllBlocks();
  runJoins(grounding, grounders, (grounder) => {
    if (!grounding.instantiate(grounder) || grounding.length === 0) return;
    const feature = featureOf.get(grounder.instance) ?? learned.length;
    const share = feature < learned.length ? grounder.clause.share : grounder.weight();
    const clause = grounding.add(share === HARD ? share : 0, grounder.scope.place);
    if (share === HARD) return;
    const term = terms.add([clause, feature]);
    shares[term] = (shares[term] ?? 0) + share;
  });
  const { network: whole, hardPlaces } = grounding.build();
  const truth = Uint8Array.from(grounding.relations, ({ predicate }, atom) =>
    Number(stated.get(predicate)!.truthOf(grounding.tupleOf(atom)) === TRUE),
  );

  // Real training data violates a few hard groundings. Drop those, or its likelihood would be 0.
  const { broken } = score(whole, truth);
  const weights = whole.weights.slice();
  for (const clause of broken.clauses) {
    weights[clause] = 0;
    violated.push(hardPlaces[clause]!);
  }
  const kept = new NetworkBuilder();
  const brokenBlocks = new Set(broken.blocks);
  for (let block = 0; block < blockCount(whole); block++) {
    if (brokenBlocks.has(block)) violated.push(grounding.blockPlaces[block]);
    else kept.addBlock(membersOf(whole, block));
  }
  const { blockStarts, blockAtoms } = kept.build(whole.atoms);
  const network = { ...whole, weights, blockStarts, blockAtoms };

  const clauses = shares.map((_, term) => hardPlaces.length + terms.at(term)[0]);
  const features = shares.map((_, term) => terms.at(term)[1]);
  return { program, network, truth, learned, terms: { clauses, features, shares }, violated };
}
