import { select } from '#base/database';
import type { JobContext } from '#engine/jobs';
import { hasTies, type LearnTask } from '#language/plan';
import { infer, ROLES } from '#solvers/sampler';
import type { Feature } from '#solvers/votes';
import {
  listNeighbourhood,
  readAdjustedWeights,
  readGraph,
  readWeightNames,
  type Adjustment,
  type GroundedGraph,
  type WeightName,
} from '#store/grounding';
import { forEachUnaryTerm, unarySums } from './unary-terms.js';

/** Messages are averaged over many variables, so a short run of the sampler is enough. */
const INFERENCE = { sweeps: 200, burnIn: 20, sampleEvidence: true };
/** A smaller probability is taken for this, so that its logarithm is finite. */
const TINY = 1e-15;

/** The part of the graph around some variables, for finding what the app's rules say of them. */
export class ScoringGraph {
  private constructor(
    private readonly task: LearnTask,
    private readonly context: JobContext,
    private readonly grounded: GroundedGraph,
    private readonly positions: ReadonlyMap<string, number>,
    /** By `Feature.weight`. */
    readonly names: readonly WeightName[],
  ) {}

  /** `seeds` are SQL for the variables' ids. */
  static async read(
    task: LearnTask,
    context: JobContext,
    seeds: readonly string[],
  ): Promise<ScoringGraph> {
    const { db } = context;
    const among = await listNeighbourhood(db, task.model, seeds);
    // Votes matter here only through what tied variables say of each other. So does a confusion,
    // but little, and there may be very many.
    const rules = task.model.rules.filter(
      ({ rule }) => !rule.votes || (hasTies(task.model) && rule.role === 'votes'),
    );
    const grounded = await readGraph(db, { ...task.model, rules }, { weights: 'trained', among });
    const query = `SELECT dd_id AS id, position FROM ${grounded.variables}`;
    const rows = await select<{ id: string; position: number }>(db, query);
    const positions = new Map(rows.map(({ id, position }) => [id, position]));
    return new ScoringGraph(
      task,
      context,
      grounded,
      positions,
      await readWeightNames(db, grounded.weights),
    );
  }

  /** Where a variable is in the lists that the other methods give. */
  positionOf(id: string): number {
    return this.positions.get(id)!;
  }

  /** By variable and state, what its own rules add, under the learned weights or the fixed ones. */
  ownSums(kind: 'learned' | 'fixed'): number[][] {
    const { graph } = this.grounded;
    const { initial, fixed } = graph.weights;
    return unarySums(
      graph,
      initial.map((weight, at) => (fixed[at] === Number(kind === 'fixed') ? weight : 0)),
    );
  }

  /** By position, the terms of the app's own learned rules on these variables. */
  features(ids: readonly string[]): Map<number, Feature[]> {
    const features = new Map(ids.map((id) => [this.positionOf(id), [] as Feature[]]));
    const own = this.task.model.rules.filter(
      ({ rule }) => !rule.role && rule.weight.kind === 'learned',
    );
    const names = new Set(own.map(({ rule }) => rule.name));
    forEachUnaryTerm(this.grounded.graph, (variable, state, weight, value) => {
      if (names.has(this.names[weight].rule))
        features.get(variable)?.push({ weight, state, value });
    });
    return features;
  }

  /**
   * By variable and state, what the rules that tie it to others add to its log-probability. That is
   * its marginal's logarithm, less its own terms.
   */
  async messages(
    adjustments: readonly Adjustment[],
    { withFixed }: { withFixed: boolean },
  ): Promise<number[][]> {
    const { graph, weights: table } = this.grounded;
    if (!hasTies(this.task.model)) return unarySums(graph, new Float64Array(graph.weights.count));
    const { db, workspace, signal } = this.context;
    const adjusted = await readAdjustedWeights(db, table, adjustments);
    const weights = adjusted.map((weight, at) =>
      graph.weights.fixed[at] && !withFixed ? 0 : weight,
    );
    const settings = { ...this.task.settings, ...INFERENCE };
    const { offsets, probabilities } = await infer(graph, weights, settings, {
      threads: workspace.processes,
      signal,
    });
    return unarySums(graph, weights).map((sums, variable) => {
      const given = [...probabilities.subarray(offsets[variable], offsets[variable + 1])];
      const marginal =
        graph.variables.categories[variable] === 0 ? [1 - given[0], given[0]] : given;
      const most = Math.max(...sums);
      const logs = marginal.map((probability, state) =>
        // An observation keeps its value, whatever its neighbours say.
        graph.variables.role[variable] === ROLES.observation
          ? 0
          : Math.log(Math.max(probability, TINY)) - Math.max(sums[state] - most, Math.log(TINY)),
      );
      return logs.map((each) => each - logs[0]);
    });
  }
}
