import type { Connection } from '#base/database';
import { LEARN_TASK, type InferTask } from '#language/plan';
import { touchedComponents } from '#store/grounding';
import type { InputChanges } from '#store/incremental';

/**
 * A table of the variables to infer again, unless that is all of them. Under the same weights, a
 * component that no change has touched keeps its probabilities.
 */
export async function findTouched(
  db: Connection,
  { model }: InferTask,
  changes: InputChanges | undefined,
): Promise<string | undefined> {
  if (!changes || changes.outputs.has(LEARN_TASK)) return undefined;
  return touchedComponents(db, model, changes);
}
