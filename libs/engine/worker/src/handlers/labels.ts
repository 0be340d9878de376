import { counted } from '#base/diagnostics';
import { outcomeOf, type JobContext, type TaskOutcome } from '#engine/jobs';
import type { LabelsTask } from '#language/plan';

export async function labels(task: LabelsTask, { db, log }: JobContext): Promise<TaskOutcome> {
  // Loaded late, so that an app with no labels does not wait for it.
  const { copyLabels } = await import('#review/labelling');
  const written = await copyLabels(db, task, log);
  return outcomeOf(counted(written.rows, 'label'), [written]);
}
