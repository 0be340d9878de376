// Shards agree on weights by consensus ADMM, the alternating direction method of multipliers. x is
// a shard's weights, z the consensus, `pull` is ADMM's ρ for each parameter, and `centre` is z
// minus the scaled dual variable. In each round:
//
//   a shard:   x = argmin loss(x) + Σ pull × (x − centre)² ÷ 2
//   together:  v = α x + (1 − α) z + (z − centre)
//              z = argmin penalty(z) + Σ over shards of pull × (z − v)² ÷ 2
//              centre = 2 z − v
//
// At the fixed point, every x equals z and the shards' gradients cancel the penalty's. So this
// finds the same weights as learning on the whole graph, which averaging each shard's optimum would
// not.
//
// z is scaled by the whole graph's feature values. All that a shard sees is scaled by its own.
import { NO_WEIGHT } from '../../factor-graph.js';
import { penaltyOf } from '../../learning/penalties.js';
import type { LearningSettings } from '../../settings.js';
import type { ShardStore } from '../shard.js';

/** α, the over-relaxation. A value above 1 speeds up convergence. */
const RELAXATION = 1.6;
/**
 * In choosing a pull, this stands in for the prior's curvature if that is small or the prior is L1.
 */
const LEAST_STIFFNESS = 0.25;

/** What a shard reports after compiling. The arrays are by parameter. */
export interface Survey {
  /** NO_WEIGHT for a gap in a block. */
  readonly weightIds: Int32Array;
  /** As in `Features`. */
  readonly scale: Float64Array;
  readonly count: Float64Array;
  readonly mean: Float64Array;
  readonly uses: Float64Array;
  readonly initial: Float64Array;
  readonly gradient: Float64Array;
  readonly curvature: Float64Array;
  readonly variables: number;
  readonly labels: number;
  readonly size: number;
  readonly sampled: boolean;
}

/** What a shard minimises in a round, by parameter. */
export interface Subproblem {
  /** z. */
  readonly weights: Float64Array;
  readonly centre: Float64Array;
  readonly pull: Float64Array;
}

export interface SubproblemSolution {
  /** x. */
  readonly weights: Float64Array;
  /** The losses under z, before the shard moved from it. */
  readonly loss: number;
  readonly heldOutLoss: number;
}

// Keys in the store. Their spelling is part of `SHARD_FORMAT`.
export const subproblemKey = (shard: number): string => `brief ${shard}`;
export const solutionKey = (shard: number): string => `report ${shard}`;

/**
 * Where a fit starts: at the initial weights, which are a guess (`cold`) or nearly right (`warm`),
 * or where the last round left off.
 */
export type Start = 'cold' | 'warm' | 'continued';

/** A round's sums over all shards. The first three are under the weights that it began with. */
export interface RoundTotals {
  readonly loss: number;
  readonly heldOutLoss: number;
  readonly objective: number;
  /** Σ pull × (x − z)²: how far the shards moved from those weights, in the objective's units. */
  readonly disagreement: number;
}

/** What stays the same throughout a fit, by weight. */
interface Common {
  readonly scale: Float64Array;
  readonly penalty: Float64Array;
  /** The sum of the shards' pulls. It is 0 for a weight that affects no label. */
  readonly pull: Float64Array;
}

interface Agreed {
  readonly weights: Float64Array;
  /** The sum of `weights` over the rounds since it was last cleared, for averaging. */
  readonly sum: Float64Array;
}

/** A parameter's index, its weight, and its shard's scale ÷ the whole graph's. */
type Visit = (i: number, w: number, ratio: number) => void;

function forEachParameter(
  survey: Pick<Survey, 'weightIds' | 'scale'>,
  scale: Float64Array,
  visit: Visit,
): void {
  survey.weightIds.forEach((w, i) => {
    if (w !== NO_WEIGHT) visit(i, w, survey.scale[i] / scale[w]);
  });
}

/**
 * The coordinator's side of ADMM. It holds a few numbers for each weight, and only one shard's
 * arrays at a time.
 */
export class Consensus {
  private readonly l1: boolean;

  constructor(
    private readonly store: ShardStore,
    private readonly shards: readonly number[],
    private readonly weights: number,
    private readonly settings: LearningSettings,
  ) {
    this.l1 = settings.regularization === 'l1';
  }

  /**
   * Starts a fit, by writing each shard's first subproblem. Unless the start is cold, each centre
   * is offset to cancel its shard's gradient, so that weights which are already right do not move.
   */
  async open(prior: number, variables: number, start: Start): Promise<void> {
    const { scale, penalty, shardCounts } = await this.describeWeights(prior, variables);
    const [pull, weights, gradient] = [this.zeros(), this.zeros(), this.zeros()];
    // The geometric mean of the least and the greatest curvature of a shard's objective.
    const pullOf = ({ curvature }: Survey, i: number, w: number, ratio: number): number => {
      const stiffness = Math.max(this.l1 ? 0 : penalty[w], LEAST_STIFFNESS) / shardCounts[w];
      return Math.sqrt(stiffness * (stiffness + curvature[i] * ratio * ratio));
    };
    for (const shard of this.shards) {
      const survey = await this.startingPoint(shard, start);
      forEachParameter(survey, scale, (i, w, ratio) => {
        pull[w] += pullOf(survey, i, w, ratio);
        weights[w] = survey.initial[i] / ratio;
        gradient[w] += survey.gradient[i] * ratio;
      });
    }
    const slope = (w: number): number => {
      if (!this.l1) return gradient[w] + penalty[w] * weights[w];
      if (weights[w] !== 0) return gradient[w] + penalty[w] * Math.sign(weights[w]);
      return Math.sign(gradient[w]) * Math.max(0, Math.abs(gradient[w]) - penalty[w]);
    };
    for (const shard of this.shards) {
      const survey = await this.startingPoint(shard, start);
      const { weightIds, initial } = survey;
      const subproblem = { weights: initial, centre: initial.slice(), pull: initial.map(() => 1) };
      forEachParameter(survey, scale, (i, w, ratio) => {
        subproblem.pull[i] = pullOf(survey, i, w, ratio) / (ratio * ratio);
        if (start !== 'cold')
          subproblem.centre[i] +=
            survey.gradient[i] / subproblem.pull[i] - (ratio * slope(w)) / pull[w];
      });
      await this.store.put(`parameters ${shard}`, { weightIds, scale: survey.scale });
      await this.store.put(subproblemKey(shard), subproblem);
    }
    await this.store.put('common', { scale, penalty, pull });
    await this.store.put('agreed', { weights, sum: this.zeros() });
  }

  /** Reads the shards' solutions, updates z, and writes their next subproblems. */
  async combine(clearSum: boolean): Promise<RoundTotals> {
    const { scale, penalty, pull } = await this.store.get<Common>('common');
    const { weights, sum } = await this.store.get<Agreed>('agreed');
    let [loss, heldOutLoss, disagreement, cost] = [0, 0, 0, 0];
    const wanted = this.zeros();
    for (const shard of this.shards) {
      const { parameters, subproblem, solution, proposal } = await this.readShard(shard);
      loss += solution.loss;
      heldOutLoss += solution.heldOutLoss;
      forEachParameter(parameters, scale, (i, w, ratio) => {
        wanted[w] += subproblem.pull[i] * ratio * proposal(i);
        disagreement += subproblem.pull[i] * (solution.weights[i] - subproblem.weights[i]) ** 2;
      });
    }
    for (let w = 0; w < weights.length; w++) {
      if (pull[w] === 0) continue;
      cost += penalty[w] * (this.l1 ? Math.abs(weights[w]) : weights[w] ** 2 / 2);
      weights[w] = this.l1
        ? (Math.sign(wanted[w]) * Math.max(0, Math.abs(wanted[w]) - penalty[w])) / pull[w]
        : wanted[w] / (pull[w] + penalty[w]);
      sum[w] = (clearSum ? 0 : sum[w]) + weights[w];
    }
    for (const shard of this.shards) {
      const { parameters, subproblem, proposal } = await this.readShard(shard);
      forEachParameter(parameters, scale, (i, w, ratio) => {
        subproblem.centre[i] = 2 * weights[w] * ratio - proposal(i);
        subproblem.weights[i] = weights[w] * ratio;
      });
      await this.store.put(subproblemKey(shard), subproblem);
    }
    await this.store.put('agreed', { weights, sum });
    return { loss, heldOutLoss, objective: loss + cost, disagreement };
  }

  /** Sets each fitted weight to its mean over the `rounds` since the sum was cleared. */
  async fill(weights: Float64Array, rounds: number): Promise<void> {
    const { scale, pull } = await this.store.get<Common>('common');
    const { sum } = await this.store.get<Agreed>('agreed');
    for (let w = 0; w < weights.length; w++)
      if (pull[w] > 0) weights[w] = sum[w] / rounds / scale[w];
  }

  private zeros(): Float64Array {
    return new Float64Array(this.weights);
  }

  private async *surveys(): AsyncGenerator<Survey> {
    for (const shard of this.shards) yield await this.store.get<Survey>(`survey ${shard}`);
  }

  private async startingPoint(shard: number, start: Start): Promise<Survey> {
    const survey = await this.store.get<Survey>(`survey ${shard}`);
    if (start !== 'continued') return survey;
    // At a subproblem's optimum, the pull towards the centre cancels the gradient.
    const { weights, centre, pull } = await this.store.get<Subproblem>(subproblemKey(shard));
    const gradient = weights.map((weight, i) => pull[i] * (centre[i] - weight));
    return { ...survey, initial: weights, gradient };
  }

  private async readShard(shard: number): Promise<{
    parameters: Pick<Survey, 'weightIds' | 'scale'>;
    subproblem: Subproblem;
    solution: SubproblemSolution;
    proposal: (i: number) => number;
  }> {
    const parameters = await this.store.get<Survey>(`parameters ${shard}`);
    const subproblem = await this.store.get<Subproblem>(subproblemKey(shard));
    const solution = await this.store.get<SubproblemSolution>(solutionKey(shard));
    const proposal = (i: number): number =>
      RELAXATION * solution.weights[i] +
      (2 - RELAXATION) * subproblem.weights[i] -
      subproblem.centre[i];
    return { parameters, subproblem, solution, proposal };
  }

  /**
   * Pools the shards' feature statistics, so that each weight gets the scale and the penalty that
   * it would have in the whole graph.
   */
  private async describeWeights(
    prior: number,
    variables: number,
  ): Promise<Record<'scale' | 'penalty' | 'shardCounts', Float64Array>> {
    const [scale, shardCounts, count, sum, squares, uses] = Array.from({ length: 6 }, () =>
      this.zeros(),
    );
    // Sums are relative to the largest scale, so that no square overflows.
    for await (const survey of this.surveys()) {
      forEachParameter(survey, scale, (i, w) => {
        if (survey.count[i] > 0) scale[w] = Math.max(scale[w], survey.scale[i]);
      });
    }
    for await (const survey of this.surveys()) {
      forEachParameter(survey, scale, (i, w, ratio) => {
        shardCounts[w]++;
        uses[w] += survey.uses[i];
        if (survey.count[i] === 0) return;
        count[w] += survey.count[i];
        sum[w] += survey.count[i] * survey.mean[i] * ratio;
        squares[w] += survey.count[i] * ratio * ratio;
      });
    }
    const penalty = scale.map((largest, w) => {
      scale[w] = count[w] > 0 ? largest * Math.sqrt(squares[w] / count[w]) : 1;
      const spread = count[w] > 0 ? Math.max(0, 1 - sum[w] ** 2 / (variables * squares[w])) : 1;
      return penaltyOf(this.settings, prior, scale[w], spread, uses[w]);
    });
    return { scale, penalty, shardCounts };
  }
}
