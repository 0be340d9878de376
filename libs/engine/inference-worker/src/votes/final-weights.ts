// The last stage of learning from votes. All that it handles is added to a state's log-probability:
// - a `score` comes from the app's learned rules on that variable alone;
// - a `message` comes from rules that tie it to others;
// - an `offset` is what the fit may not change: the messages, and perhaps the fixed weights;
// - a `shift` takes a fact's own label out again, for evaluation.
import { counted } from '#base/diagnostics';
import type { JobContext, TaskOutcome } from '#engine/jobs';
import { hasTies, type LearnTask } from '#language/plan';
import { withSolver, type Scores, type Solver, type Weights } from '#solvers/votes';
import {
  listVerdicts,
  readJudgedFacts,
  writeAdjustedWeights,
  writeShifts,
  type Adjustment,
  type IdentifiedFact,
  type Shift,
} from '#store/grounding';
import { adjustmentsFor } from './adjustments.js';
import type { Voted } from './label-models.js';
import { ScoringGraph } from './scoring-graph.js';

/** Messages depend on the weights, and the weights on them, so the two are found in turns. */
const TURNS = 4;

/** By variable and state. */
type Sums = readonly (readonly number[])[];

interface Stage {
  readonly task: LearnTask;
  readonly voted: readonly Voted[];
  readonly graph: ScoringGraph;
  readonly scores: Sums;
  readonly solve: Solver;
}

const mix = (a: Sums, b: Sums, join: (a: number, b: number) => number): Sums =>
  a.map((states, variable) => states.map((each, state) => join(each, b[variable][state])));

function withScores<Fact extends IdentifiedFact>(
  facts: readonly Fact[],
  { graph, scores }: Stage,
  offsets: Sums,
): (Fact & Scores)[] {
  return facts.map((fact) => {
    const position = graph.positionOf(fact.id);
    return { ...fact, score: scores[position], offset: offsets[position] };
  });
}

/** `models` has one for each relation with votes. */
const adjustmentsOf = ({ task, voted, graph }: Stage, models: readonly Weights[]): Adjustment[] =>
  models.flatMap((weights, at) =>
    adjustmentsFor(task.model, voted[at].relation, weights, graph.names),
  );

/**
 * Fits each relation's model to its label model. Fixed weights are no part of the offsets here. The
 * fit would cancel their effect, and a user who fixes a weight means it to count beside the votes.
 */
async function combineAll(stage: Stage): Promise<Weights[]> {
  let models: Weights[] = [];
  let messages: Sums = [];
  for (let turn = 1; turn <= (hasTies(stage.task.model) ? TURNS : 1); turn++) {
    const latest = await stage.graph.messages(adjustmentsOf(stage, models), { withFixed: false });
    // Taking only half a step keeps strong ties from swinging the turns back and forth.
    messages = turn > 2 ? mix(messages, latest, (before, now) => (before + now) / 2) : latest;
    models = await Promise.all(
      stage.voted.map(({ weighed, sample }) =>
        stage.solve('combine', weighed, withScores(sample.facts, stage, messages)),
      ),
    );
  }
  return models;
}

/** Fits each relation's model to people's labels. `shifts` has a list for each judged variable. */
async function correctAll(
  stage: Stage,
  combined: readonly Weights[],
  verdicts: string,
  { db }: JobContext,
): Promise<{ models: Weights[]; shifts: Shift[][] }> {
  const { task, voted, graph } = stage;
  const messages = await graph.messages(adjustmentsOf(stage, combined), { withFixed: true });
  const offsets = mix(graph.ownSums('fixed'), messages, (own, message) => own + message);
  const [models, shifts] = [[...combined], [] as Shift[][]];
  for (const [at, { relation, sample }] of voted.entries()) {
    const judged = await readJudgedFacts(db, task.model, relation, verdicts, task.settings.seed);
    if (judged.length === 0) continue;
    const features = graph.features(judged.map(({ id }) => id));
    const labelled = withScores(judged, stage, offsets).map((fact) => ({
      ...fact,
      features: features.get(graph.positionOf(fact.id))!,
    }));
    const corrected = await stage.solve(
      'correct',
      combined[at],
      labelled,
      withScores(sample.facts, stage, offsets),
    );
    models[at] = corrected.weights;
    for (const [index, byState] of corrected.shifts.entries()) {
      // A Boolean's marginal is that of true alone, so it has one shift, to its log-odds.
      const values = relation.categories.length > 0 ? byState : [byState[1] - byState[0]];
      shifts.push(values.map((shift, dd_value) => ({ dd_id: judged[index].id, dd_value, shift })));
    }
  }
  return { models, shifts };
}

/** Publishes the final weights. `how` says how the sampler fared, for the task's summary. */
export async function writeFinalWeights(
  task: LearnTask,
  voted: readonly Voted[],
  context: JobContext,
  { warm, how }: { warm: boolean; how: string },
): Promise<TaskOutcome> {
  const { db } = context;
  const verdicts = await listVerdicts(
    db,
    voted.map(({ relation }) => relation),
  );
  const tables = [...voted.map(({ sample }) => sample.table), ...(verdicts ? [verdicts] : [])];
  const seeds = tables.map((table) => `SELECT dd_id FROM ${table}`);
  const graph = await ScoringGraph.read(task, context, seeds);
  const { models, shifts, adjustments } = await withSolver(context.signal, async (solve) => {
    const stage = { task, voted, graph, scores: graph.ownSums('learned'), solve };
    const combined = await combineAll(stage);
    const fitted = verdicts
      ? await correctAll(stage, combined, verdicts, context)
      : { models: combined, shifts: [] };
    return { ...fitted, adjustments: adjustmentsOf(stage, fitted.models) };
  });

  await writeShifts(db, shifts.flat());
  const { rows } = await writeAdjustedWeights(db, task.model, adjustments, {
    warm,
  });
  const voters = new Set(models.flatMap(({ pushes }) => pushes.map(({ voter }) => voter)));
  const source = `${counted(voters.size, 'voter')} and ${counted(shifts.length, 'judged variable')}`;
  const summary = `${counted(rows, 'weight')}${warm ? ', from the last ones' : ''}, by ${source}: ${how}`;
  return { summary, computed: rows, reused: 0 };
}
