import { builtFile } from '#base/installation';
import { runPool } from '#base/threads';
import { CHAINS, type Agreement } from '../../inference/agreement.js';
import { givenValues } from '../../inference/program.js';
import { checkFinite, infer, type Control, type Marginals } from '../../sampler.js';
import type { InferenceSettings } from '../../settings.js';
import { fetchBoundaryValues, findGhosts, boundaryKey, turnsInCycle } from '../boundary.js';
import type { Cut } from '../partition/partition.js';
import {
  controlFor,
  everyShard,
  sizeOf,
  withShardSeed,
  type Round,
  type Rounds,
  type Shard,
  type ShardStore,
} from '../shard.js';
import type { Compiled, Output, State } from './program.js';

const PROGRAM = 'libs/solvers/sampler/src/shards/inference/program.ts';

const LEAST_TURNS = 20;
/** Limits how stale ghosts get: a turn's sweeps × the share of variables on a boundary ≤ this. */
const STALENESS = 0.2;

/**
 * A shard's marginals. `ids` has each variable's id in the whole graph, or -1 if it is not owned.
 */
export interface ShardMarginals extends Marginals {
  readonly ids: Int32Array;
}

/**
 * Inference in rounds. The first round compiles each shard, and finishes those that have no ghosts.
 * Each later round is one turn of sampling for the others.
 */
export class ShardedInference implements Rounds<Round> {
  /** Each chain's sweeps, the burn-in included. */
  private readonly sweeps: number;
  private readonly turns: number;

  constructor(
    private readonly store: ShardStore,
    private readonly cut: Cut,
    private readonly settings: InferenceSettings,
  ) {
    const { burnIn } = settings;
    const averaged = Math.max(1, Math.ceil(settings.sweeps / CHAINS));
    const share = cut.boundary / (cut.divided || 1);
    const leastTurns = Math.max(LEAST_TURNS, 4 * turnsInCycle(cut.colours));
    const perTurn = Math.max(1, Math.min(STALENESS / share, (burnIn + averaged) / leastTurns));
    // Boundary variables move only every other turn, which adds noise. Extra sweeps make up for it.
    this.sweeps = burnIn + Math.ceil(averaged * (1 + share * (perTurn + 1)));
    this.turns = Math.min(this.sweeps, Math.ceil(this.sweeps / perTurn));
  }

  first(): Round {
    return { number: 0, shards: everyShard(this.cut.shards), fraction: 0 };
  }

  async step(
    { number }: Round,
    index: number,
    read: () => Promise<Shard>,
    control: Control,
  ): Promise<void> {
    if (number === 0) return this.begin(await read(), control);
    const { store, settings, sweeps, turns } = this;
    const compiled = await store.get<Compiled>(`compiled ${index}`);
    const [from, to] = [number - 1, number].map(
      (turn) => Math.floor((turn * sweeps) / turns) - settings.burnIn,
    );
    const input = {
      ...{ compiled, from, to, colours: this.cut.colours, turn: number, last: number === turns },
      state: await store.get<State>(`state ${index}`),
      boundaryValues: await fetchBoundaryValues(store, compiled.boundary, number),
    };
    const limits = controlFor(compiled.size * (to - from), control, settings.threads);
    await this.keep(index, number, await runPool<Output>(builtFile(PROGRAM), input, limits));
  }

  async next({ number, shards }: Round): Promise<Round> {
    const going = [];
    for (const index of number < this.turns ? shards : []) {
      const { ghosts } = await this.store.get<{ ghosts: boolean }>(`kind ${index}`);
      if (ghosts) going.push(index);
    }
    return { number: number + 1, shards: going, fraction: (number + 1) / (this.turns + 1) };
  }

  /** A shard's result. Call it once the rounds are over. */
  async marginals(index: number): Promise<ShardMarginals> {
    const { ids } = await this.store.get<{ ids: Int32Array }>(`variables ${index}`);
    return { ...(await this.store.get<Marginals>(`marginals ${index}`)), ids };
  }

  private async begin(shard: Shard, control: Control): Promise<void> {
    const { index, graph, owner, variableIds } = shard;
    const settings = withShardSeed(this.settings, index);
    const given = givenValues(graph.variables, settings.sampleEvidence);
    const ghosts = findGhosts(shard, given).includes(1);
    const ids = variableIds.map((id, v) => (owner[v] === index ? id : -1));
    await this.store.put(`kind ${index}`, { ghosts });
    await this.store.put(`variables ${index}`, { ids });
    const limits = controlFor(sizeOf(graph) * this.sweeps, control, settings.threads);
    if (!ghosts) {
      const marginals = await infer(graph, graph.weights.initial, settings, limits);
      return this.store.put(`marginals ${index}`, marginals);
    }
    const output = await runPool<Output>(builtFile(PROGRAM), { shard, settings }, limits);
    await this.store.put(`compiled ${index}`, output.compiled!);
    await this.keep(index, 0, output);
  }

  private async keep(index: number, turn: number, output: Output): Promise<void> {
    const { state, boundaryValues, marginals } = output;
    if (marginals) {
      checkFinite(marginals.probabilities);
      return this.store.put(`marginals ${index}`, marginals);
    }
    await this.store.put(`state ${index}`, state);
    await this.store.put(boundaryKey(index, turn), boundaryValues);
  }
}

export function poolAgreements(agreements: readonly Agreement[]): Agreement {
  return agreements.reduce((a, b) => ({
    sampled: a.sampled + b.sampled,
    rHat: Math.max(a.rHat, b.rHat),
    doubtful: a.doubtful + b.doubtful,
  }));
}
