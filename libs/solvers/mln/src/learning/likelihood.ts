// The composite likelihood. The loss is the sum over patches of -ln P(the patch's training values |
// those of all other atoms). Let d[s][f] be how many more groundings of formula f are true in the
// patch's world s than in the training data. Then a patch adds ln Σ_s exp(Σ_f weight[f] · d[s][f]).
// This is convex, and needs no sampling.
import { countTrue, withRoom, type Lists, type Network } from '../solving/network.js';
import type { Objective } from './minimise.js';
import { patchesOf } from './patches.js';

const { abs, exp, log, max, min } = Math;

/** A clause's weight is Σ shares[t] × weight[features[t]], over its terms t in `byClause`. */
export interface Terms {
  readonly byClause: Lists;
  readonly features: readonly number[];
  readonly shares: readonly number[];
}

export interface Likelihood {
  readonly loss: Objective;
  /** Whether each feature differs between any two worlds of a patch. */
  readonly informed: Uint8Array;
  /** Whether each patch is a whole component, which makes this the true likelihood. */
  readonly exact: boolean;
}

export function likelihoodOf(
  network: Network,
  truth: Uint8Array,
  terms: Terms,
  featureCount: number,
): Likelihood {
  // d, as a sparse matrix with a row for each world.
  const patchEnds: number[] = [];
  const rowStarts = [0];
  let columns = new Int32Array(64);
  let entries = new Float64Array(64);
  let size = 0;
  let exact = true;
  const informed = new Uint8Array(featureCount);
  const sums = new Float64Array(featureCount);
  const { starts, items } = terms.byClause;
  for (const { clauses, worlds, isComponent } of patchesOf(network, truth)) {
    exact &&= isComponent;
    const trained = clauses.map((clause) => min(1, countTrue(network, clause, truth)));
    for (const holds of worlds) {
      const touched: number[] = [];
      for (let at = 0; at < clauses.length; at++) {
        if (holds[at] === trained[at]) continue;
        for (let each = starts[clauses[at]]; each < starts[clauses[at] + 1]; each++) {
          const feature = terms.features[items[each]];
          if (sums[feature] === 0) touched.push(feature);
          sums[feature] += (holds[at] - trained[at]) * terms.shares[items[each]];
        }
      }
      columns = withRoom(columns, size + touched.length);
      entries = withRoom(entries, size + touched.length);
      for (const feature of touched) {
        if (abs(sums[feature]) > 1e-12) {
          informed[(columns[size] = feature)] = 1;
          entries[size++] = sums[feature];
        }
        sums[feature] = 0;
      }
      rowStarts.push(size);
    }
    patchEnds.push(rowStarts.length - 1);
  }

  const masses = new Float64Array(rowStarts.length);
  function loss(weights: Float64Array, gradient: Float64Array): number {
    let total = 0;
    let first = 0;
    gradient.fill(0);
    for (const end of patchEnds) {
      let most = -Infinity;
      for (let row = first; row < end; row++) {
        let gain = 0;
        for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++)
          gain += weights[columns[at]] * entries[at];
        most = max(most, (masses[row] = gain));
      }
      let sum = 0;
      for (let row = first; row < end; row++) sum += masses[row] = exp(masses[row] - most);
      total += most + log(sum);
      for (; first < end; first++) {
        const chance = masses[first] / sum;
        for (let at = rowStarts[first]; at < rowStarts[first + 1]; at++)
          gradient[columns[at]] += chance * entries[at];
      }
    }
    return total;
  }
  return { loss, informed, exact };
}
