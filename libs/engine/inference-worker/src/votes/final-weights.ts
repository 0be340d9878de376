import { counted } from '#base/diagnostics';
import type { JobContext, TaskOutcome } from '#engine/jobs';
import { hasTies, type LearnTask } from '#language/plan';
import { combine, correct, type Scores, type Weights } from '#solvers/votes';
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

/** What tied variables say of each other depends on their weights, so the two are found in turns. */
const TURNS = 4;

/** By variable and state. */
type Sums = readonly (readonly number[])[];

const mix = (a: Sums, b: Sums, join: (a: number, b: number) => number): Sums =>
  a.map((states, variable) => states.map((each, state) => join(each, b[variable][state])));

function withScores<Fact extends IdentifiedFact>(
  facts: readonly Fact[],
  graph: ScoringGraph,
  scores: Sums,
  offsets: Sums,
): (Fact & Scores)[] {
  return facts.map((fact) => {
    const position = graph.positionOf(fact.id);
    return { ...fact, score: scores[position], offset: offsets[position] };
  });
}

/** A Boolean's marginal is that of true alone, so it has one shift, to its log-odds. */
function shiftRows({ relation }: Voted, dd_id: string, byState: readonly number[]): Shift[] {
  const shifts = relation.categories.length > 0 ? byState : [byState[1] - byState[0]];
  return shifts.map((shift, dd_value) => ({ dd_id, dd_value, shift }));
}

/**
 * Combines the votes with the trained rules, corrects the result by people's labels, and publishes
 * the weights. `training` says how the sampler fared, for the task's summary.
 */
export async function writeFinalWeights(
  task: LearnTask,
  voted: readonly Voted[],
  context: JobContext,
  { warm, training }: { warm: boolean; training: string },
): Promise<TaskOutcome> {
  const { db } = context;
  const { model, settings } = task;
  const verdicts = await listVerdicts(
    db,
    voted.map(({ relation }) => relation),
  );
  const tables = [...voted.map(({ sample }) => sample.table), ...(verdicts ? [verdicts] : [])];
  const graph = await ScoringGraph.read(
    task,
    context,
    tables.map((table) => `SELECT dd_id FROM ${table}`),
  );
  const scores = graph.ownSums('learned');
  let finals: Weights[] = [];
  const adjustments = (): Adjustment[] =>
    finals.flatMap((weights, at) =>
      adjustmentsFor(model, voted[at].relation, weights, graph.names),
    );

  // Fixed weights are left out here. They are the user's word on top of the votes, and a fit that
  // saw them would make up for them.
  let offsets: Sums = [];
  for (let turn = 1; turn <= (hasTies(model) ? TURNS : 1); turn++) {
    const latest = await graph.messages(adjustments(), { withFixed: false });
    // Taking only half a step keeps strong ties from swinging the turns back and forth.
    offsets = turn > 2 ? mix(offsets, latest, (before, now) => (before + now) / 2) : latest;
    finals = voted.map(({ labelModel, sample }) =>
      combine(labelModel, withScores(sample.facts, graph, scores, offsets)),
    );
  }

  const shifts: Shift[][] = [];
  if (verdicts) {
    const messages = await graph.messages(adjustments(), { withFixed: true });
    offsets = mix(graph.ownSums('fixed'), messages, (own, message) => own + message);
    for (const [at, each] of voted.entries()) {
      const judged = await readJudgedFacts(db, model, each.relation, verdicts, settings.seed);
      if (judged.length === 0) continue;
      const features = graph.features(judged.map(({ id }) => id));
      const labelled = withScores(judged, graph, scores, offsets).map((fact) => ({
        ...fact,
        features: features.get(graph.positionOf(fact.id))!,
      }));
      const corrected = correct(
        finals[at],
        labelled,
        withScores(each.sample.facts, graph, scores, offsets),
      );
      finals[at] = corrected.weights;
      for (const [index, { id }] of judged.entries())
        shifts.push(shiftRows(each, id, corrected.shifts[index]));
    }
  }
  await writeShifts(db, shifts.flat());
  const { rows } = await writeAdjustedWeights(db, model, adjustments(), { warm });
  const voters = new Set(finals.flatMap(({ pushes }) => pushes.map(({ voter }) => voter)));
  const from = `${counted(voters.size, 'voter')} and ${counted(shifts.length, 'saved label')}`;
  const summary = `${counted(rows, 'weight')}${warm ? ', from the last ones' : ''}, by ${from}: ${training}`;
  return { summary, computed: rows, reused: 0 };
}
