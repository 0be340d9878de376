import type { Connection } from '#base/database';
import {
  LEARN_TASK,
  outputPart,
  type Fingerprint,
  type InferTask,
  type StoredState,
} from '#language/plan';
import { changedVariables, rejudged, touchedComponents } from '#store/grounding';
import { changesSinceLastRun } from '#store/incremental';

/**
 * A table of the ids of the variables to infer again, or undefined if all must be. While the
 * weights stay the same, a component that no change has touched keeps its probabilities.
 * `verdicts` is from `listVerdicts`.
 */
export async function findTouched(
  db: Connection,
  task: InferTask,
  state: StoredState,
  now: Fingerprint,
  verdicts: string | undefined,
): Promise<string | undefined> {
  const weights = outputPart(LEARN_TASK);
  if (state.records.get(task.name)?.fingerprint[weights] !== now[weights]) return undefined;
  const changes = await changesSinceLastRun(db, task, state, now);
  return (
    changes &&
    touchedComponents(db, task.model, [
      ...changedVariables(task.model, changes),
      ...(await rejudged(db, verdicts)),
    ])
  );
}
