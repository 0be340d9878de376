import type { Connection } from '#base/database';
import { LEARN_TASK, type InferTask } from '#language/plan';
import { touchedComponents } from '#store/grounding';
import type { InputChanges } from '#store/incremental';

/**
 * A table of the ids of the variables to infer again, or undefined if all must be. While the
 * weights stay the same, a component that no change has touched keeps its probabilities.
 */
export async function findTouched(
  db: Connection,
  { model }: InferTask,
  changes: InputChanges | undefined,
): Promise<string | undefined> {
  if (!changes || changes.outputs.has(LEARN_TASK)) return undefined;
  return touchedComponents(db, model, changes);
}
