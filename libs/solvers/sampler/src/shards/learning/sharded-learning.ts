import { builtFile } from '#base/installation';
import { runPool } from '#base/threads';
import { NO_WEIGHT, type FactorGraph } from '../../factor-graph.js';
import {
  bestStrength,
  isPastBest,
  LEAST_LABELS,
  SAMPLE_LABELS,
  STRENGTHS,
} from '../../learning/choose-prior.js';
import { hasLikeLoss, hasLikeSize, unfittedWeights, type Fit } from '../../learning/warm-start.js';
import { checkFinite, type Control, type Learned } from '../../sampler.js';
import type { LearningSettings } from '../../settings.js';
import { fetchBoundaryValues, boundaryKey } from '../boundary.js';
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
import {
  Consensus,
  solutionKey,
  subproblemKey,
  type Subproblem,
  type Start,
  type Survey,
} from './consensus.js';
import type { Compiled, Input, Outputs, State } from './program.js';
import {
  epochsPerRound,
  updateProgress,
  NEW_FIT,
  type FitProgress,
  type FitScale,
  type Purpose,
} from './settling.js';

const PROGRAM = 'libs/solvers/sampler/src/shards/learning/program.ts';

/**
 * The number of rounds is not known in advance, so progress is a guess: this many counts as half.
 */
const USUAL_ROUNDS = 10;
/** The most epochs that cross-validation takes, roughly. */
const TRIAL_EPOCHS = 500;

/** A shard needs this many labels to cross-validate alone. With fewer, its choice is too noisy. */
const LEAST_TO_CHOOSE = 2500;

/** The totals of all the shards' surveys. */
interface GraphTotals extends FitScale {
  readonly variables: number;
  readonly parameters: number;
  /** The shards that have anything to learn from, and each one's number of labels. */
  readonly learners: readonly number[];
  readonly labelsOf: readonly number[];
}

/** It is stored as JSON between rounds, so its fields must keep their names. */
interface Fitting {
  readonly step: 'fit';
  readonly whole: GraphTotals;
  readonly prior: number;
  readonly purpose: Purpose;
  /** In a trial: the held-out losses under the stronger priors that were tried before. */
  readonly losses: readonly number[];
  /** Whether its training labels differ from the last round's. */
  readonly afresh: boolean;
  readonly course: FitProgress;
  /** The mean loss per label. */
  readonly loss: number;
}

type Stage =
  { readonly step: 'survey' } | { readonly step: 'choose'; readonly whole: GraphTotals } | Fitting;

type Next = Stage & Pick<Round, 'shards'>;

export type LearningRound = Round &
  Stage & {
    /** The rounds of fitting, and the passes over all the labels, that came before this round. */
    readonly turns: number;
    readonly epochs: number;
  };

/**
 * The shards that cross-validate. A few are enough, since the best prior depends on the features
 * rather than on the amount of data.
 */
function choosers({ learners, labelsOf }: GraphTotals): number[] {
  const shards = [];
  for (let at = 0, labels = 0; at < learners.length && labels < 4 * SAMPLE_LABELS; at++) {
    if (labelsOf[at] < LEAST_TO_CHOOSE) continue;
    shards.push(learners[at]);
    labels += Math.min(labelsOf[at], SAMPLE_LABELS);
  }
  return shards;
}

/**
 * Learning in rounds. The first round compiles each shard. Unless the prior is known, it is then
 * cross-validated: by a few shards on their own if they have enough labels, or else by trial fits
 * of all shards. In each round of a fit, every shard learns for a few epochs, and their weights are
 * combined.
 */
export class ShardedLearning implements Rounds<LearningRound> {
  /**
   * `weights` is the whole graph's number of weights. `last` asks for a warm start, as in `learn`.
   */
  constructor(
    private readonly store: ShardStore,
    private readonly cut: Cut,
    private readonly settings: LearningSettings,
    private readonly weights: number,
    private readonly last?: Fit,
  ) {}

  first(): LearningRound {
    const shards = everyShard(this.cut.shards);
    return { step: 'survey', number: 0, shards, fraction: 0, turns: 0, epochs: 0 };
  }

  async step(
    round: LearningRound,
    index: number,
    read: () => Promise<Shard>,
    control: Control,
  ): Promise<void> {
    const { store } = this;
    const settings = withShardSeed(this.settings, index);
    const run = <Step extends Input['step']>(
      input: Input & { step: Step },
      work: number,
    ): Promise<Outputs[Step]> =>
      runPool(builtFile(PROGRAM), input, controlFor(work, control, settings.threads));

    if (round.step === 'survey') {
      const shard = await read();
      const output = await run({ step: 'survey', shard, settings }, 20 * sizeOf(shard.graph));
      for (const part of ['compiled', 'survey', 'state'] as const)
        await store.put(`${part} ${index}`, output[part]);
      return store.put(boundaryKey(index, 0), output.boundaryValues);
    }
    const compiled = await store.get<Compiled>(`compiled ${index}`);
    if (round.step === 'choose') {
      const choice = await run(
        { step: 'choose', compiled, settings },
        TRIAL_EPOCHS * compiled.size,
      );
      return store.put(`choice ${index}`, choice);
    }
    const [turn, epochs] = [round.turns + 1, epochsPerRound(round.whole, settings.epochs)];
    const input = {
      ...{ step: 'fit' as const, compiled, settings, turn, epochs, colours: this.cut.colours },
      trial: round.purpose === 'trial',
      afresh: round.afresh,
      state: await store.get<State>(`state ${index}`),
      subproblem: await store.get<Subproblem>(subproblemKey(index)),
      boundaryValues: await fetchBoundaryValues(store, compiled.boundary, turn),
    };
    const { loss, heldOutLoss, state, boundaryValues } = await run(
      input,
      (epochs + 2) * compiled.size,
    );
    checkFinite([loss, heldOutLoss]);
    await store.put(`state ${index}`, state);
    await store.put(solutionKey(index), { loss, heldOutLoss, weights: state.weights });
    await store.put(boundaryKey(index, turn), boundaryValues);
  }

  async next(round: LearningRound): Promise<LearningRound> {
    const number = round.number + 1;
    const following = { ...round, number, fraction: number / (number + USUAL_ROUNDS) };
    switch (round.step) {
      case 'survey':
        return { ...following, ...(await this.afterSurvey()) };
      case 'choose':
        return { ...following, ...(await this.afterChoice(round, round.whole)) };
      case 'fit': {
        const epochs = round.epochs + epochsPerRound(round.whole, this.settings.epochs);
        return { ...following, turns: round.turns + 1, epochs, ...(await this.afterFit(round)) };
      }
    }
  }

  /** The result, once the rounds are over. `began` is the whole graph's initial weights. */
  async learned(
    round: LearningRound,
    began: Pick<FactorGraph['weights'], 'initial' | 'fixed'>,
  ): Promise<Learned> {
    const weights = unfittedWeights(began, this.settings, this.last);
    if (round.step !== 'fit') return { weights, loss: 0, epochs: 0 };
    const { whole, prior, purpose, course, loss, epochs } = round;
    await this.consensus(whole).fill(weights, course.inStage);
    checkFinite(weights);
    const { labels, parameters } = whole;
    const fit =
      purpose === 'warm' ? { ...this.last!, prior } : { labels, parameters, prior, loss, epochs };
    return { weights, loss, epochs, fit };
  }

  private consensus({ learners }: GraphTotals): Consensus {
    return new Consensus(this.store, learners, this.weights, this.settings);
  }

  private async addSurveys(): Promise<GraphTotals> {
    const fitted = new Uint8Array(this.weights);
    const [learners, labelsOf]: number[][] = [[], []];
    let [variables, labels, size, gaps, sampled] = [0, 0, 0, 0, false];
    for (const index of everyShard(this.cut.shards)) {
      const survey = await this.store.get<Survey>(`survey ${index}`);
      variables += survey.variables;
      if (survey.labels === 0 && !survey.sampled) continue;
      learners.push(index);
      labelsOf.push(survey.labels);
      labels += survey.labels;
      size += survey.size;
      sampled ||= survey.sampled;
      for (const w of survey.weightIds) if (w !== NO_WEIGHT) fitted[w] = 1;
      // Unsharded learning counts the gaps in blocks as parameters. Count them here too, because a
      // warm start compares the counts.
      gaps = Math.max(gaps, survey.weightIds.filter((w) => w === NO_WEIGHT).length);
    }
    const parameters = fitted.reduce((sum, each) => sum + each, gaps);
    return { variables, labels, size, sampled, parameters, learners, labelsOf };
  }

  private async afterSurvey(): Promise<Next> {
    const { last, settings } = this;
    const whole = await this.addSurveys();
    if (whole.labels === 0 || whole.parameters === 0 || settings.epochs === 0)
      return { step: 'survey', shards: [] };
    if (!last || !hasLikeSize(last, whole)) return this.startCold(whole);
    return this.startFit(
      whole,
      settings.prior === 'auto' ? last.prior : settings.prior,
      'warm',
      'warm',
    );
  }

  private async startCold(whole: GraphTotals): Promise<Next> {
    const { prior } = this.settings;
    if (prior !== 'auto') return this.startFinal(whole, prior);
    if (whole.labels < LEAST_LABELS) return this.startFinal(whole, undefined);
    const shards = choosers(whole);
    if (shards.length > 0) return { step: 'choose', whole, shards };
    return { ...(await this.startFit(whole, STRENGTHS[0], 'trial', 'cold')), afresh: true };
  }

  /** The prior is the geometric mean of the shards' choices. */
  private async afterChoice(
    round: LearningRound,
    whole: GraphTotals,
  ): Promise<Next & { epochs: number }> {
    let [sum, count, epochs] = [0, 0, round.epochs];
    for (const index of round.shards) {
      const choice = await this.store.get<Outputs['choose']>(`choice ${index}`);
      epochs += (choice.epochs * whole.labelsOf[whole.learners.indexOf(index)]) / whole.labels;
      if (choice.prior === undefined) continue;
      sum += Math.log(choice.prior);
      count++;
    }
    const prior = count > 0 ? Math.exp(sum / count) : undefined;
    return { ...(await this.startFinal(whole, prior)), epochs };
  }

  private async startFinal(whole: GraphTotals, prior = this.settings.fallbackPrior): Promise<Next> {
    const fitting = await this.startFit(whole, prior, 'cold', this.last ? 'warm' : 'cold');
    return { ...fitting, afresh: true };
  }

  private async startFit(
    whole: GraphTotals,
    prior: number,
    purpose: Purpose,
    start: Start,
  ): Promise<Next & Fitting> {
    await this.consensus(whole).open(prior, whole.variables, start);
    const fresh = { course: NEW_FIT, loss: 0, losses: [], afresh: false };
    return { step: 'fit', whole, prior, purpose, ...fresh, shards: whole.learners };
  }

  private async afterFit(round: Fitting): Promise<Next> {
    const { step, whole, prior, purpose, losses } = round;
    const found = await this.consensus(whole).combine(round.course.stageOver);
    const course = updateProgress(round.course, found, whole, purpose, this.settings.epochs);
    const loss = Math.max(0, found.loss / whole.labels);
    if (course.settled && purpose === 'trial')
      return this.afterTrial(whole, [...losses, found.heldOutLoss]);
    if (course.settled && purpose === 'warm' && !hasLikeLoss(this.last!, loss))
      return this.startCold(whole);
    const shards = course.settled ? [] : whole.learners;
    return { step, whole, prior, purpose, losses, afresh: false, course, loss, shards };
  }

  private async afterTrial(whole: GraphTotals, losses: readonly number[]): Promise<Next> {
    // No shard had enough batches to hold one out.
    if (losses[0] === 0) return this.startFinal(whole, undefined);
    if (losses.length === STRENGTHS.length || isPastBest(losses.at(-1)!, Math.min(...losses)))
      return this.startFinal(whole, bestStrength(losses));
    const fitting = await this.startFit(whole, STRENGTHS[losses.length], 'trial', 'continued');
    return { ...fitting, losses };
  }
}
