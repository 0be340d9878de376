import { counted } from '#base/diagnostics';
import type { JobContext } from '#engine/jobs';
import { rulesOn, votedRelations, type LearnTask, type VariableRelation } from '#language/plan';
import { fitVoters, softLabel, type LabelModel, type VotedFact } from '#solvers/votes';
import {
  countStrayVotes,
  sampleVotedFacts,
  writeSoftLabels,
  type VoteSample,
} from '#store/grounding';

/** A relation with `@votes`, and what its votes say by themselves. */
export interface Voted {
  readonly relation: VariableRelation;
  readonly sample: VoteSample;
  readonly labelModel: LabelModel;
}

export async function fitLabelModels(
  { model, settings }: LearnTask,
  { db }: JobContext,
): Promise<Voted[]> {
  const voted = [];
  for (const relation of votedRelations(model)) {
    const sample = await sampleVotedFacts(db, model, relation, settings.seed);
    voted.push({ relation, sample, labelModel: fitVoters(sample.facts) });
  }
  return voted;
}

export async function warnOfStrayVotes(
  { model }: LearnTask,
  { db, log }: JobContext,
): Promise<void> {
  for (const { rule } of model.rules.filter(({ rule }) => rule.role === 'votes')) {
    const [{ relation }] = rule.heads;
    const { count, example } = await countStrayVotes(db, rule.votes!, relation);
    if (count === 0) continue;
    log(
      `warning: ${rule.votes!.relation} has ${counted(count, 'vote')} on no fact of ${relation}, such as ${example}; ` +
        `a vote makes no fact, so list every candidate with a rule like \`${relation}(…) = NULL :- ….\``,
    );
  }
}

/** Stores the soft labels of the relations that have rules to train. */
export async function labelSoftly(
  task: LearnTask,
  voted: readonly Voted[],
  context: JobContext,
): Promise<void> {
  const labellers = voted
    .filter(({ relation }) =>
      rulesOn(task.model, relation).some(
        ({ rule }) => !rule.role && rule.weight.kind === 'learned',
      ),
    )
    .map(
      ({ relation, labelModel }) =>
        [relation, (fact: VotedFact) => softLabel(labelModel, fact)] as const,
    );
  await writeSoftLabels(context.db, task, new Map(labellers));
}
