import { counted } from '#diagnostics';
import { copyLabels } from '#labelling';
import type { LabelsTask } from '#plan';
import { outcomeOf, type JobContext, type Outcome } from '#queue';

export async function labels(task: LabelsTask, { db, log }: JobContext): Promise<Outcome> {
  const written = await copyLabels(db, task, log);
  return outcomeOf(counted(written.rows, 'label'), [written]);
}
