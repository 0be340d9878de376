import { counted } from '#diagnostics';
import type { LabelsTask } from '#plan';
import { outcomeOf, type JobContext, type Outcome } from '#queue';

export async function labels(task: LabelsTask, { db, log }: JobContext): Promise<Outcome> {
  // Loaded late, so that an app with no labels does not wait for it.
  const { copyLabels } = await import('#labelling');
  const written = await copyLabels(db, task, log);
  return outcomeOf(counted(written.rows, 'label'), [written]);
}
