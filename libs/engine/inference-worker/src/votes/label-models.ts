import { counted } from '#base/diagnostics';
import type { JobContext } from '#engine/jobs';
import { rulesOn, votedRelations, type LearnTask, type VariableRelation } from '#language/plan';
import { withSolver, type Weighed } from '#solvers/votes';
import {
  addSoftLabels,
  countStrayVotes,
  resetSoftLabels,
  sampleVotedFacts,
  type VoteSample,
} from '#store/grounding';

/** A relation with `@votes`, and what its votes say by themselves. */
export interface Voted {
  readonly relation: VariableRelation;
  readonly sample: VoteSample;
  readonly weighed: Weighed;
}

/** With `softLabels`, this also stores those of each relation that has rules to train. */
export function fitLabelModels(
  task: LearnTask,
  { db, signal }: JobContext,
  { softLabels = false } = {},
): Promise<Voted[]> {
  const { model, settings } = task;
  return withSolver(signal, async (solve) => {
    if (softLabels) await resetSoftLabels(db, task);
    const voted = [];
    for (const relation of votedRelations(model)) {
      const sample = await sampleVotedFacts(db, model, relation, settings.seed);
      voted.push({ relation, sample, weighed: await solve('fitVoters', sample.facts) });
      const trains = rulesOn(model, relation).some(
        ({ rule }) => !rule.role && rule.weight.kind === 'learned',
      );
      if (softLabels && trains)
        await addSoftLabels(db, model, relation, (facts) => solve('softLabels', facts));
    }
    return voted;
  });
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
