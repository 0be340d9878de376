import {
  changedParts,
  isVerdictsPart,
  REUSED_WEIGHTS_TABLE,
  rowsPart,
  votedRelations,
  type Fingerprint,
  type LearnTask,
  type Part,
  type StoredState,
} from '#language/plan';

const COLD_PARTS: readonly Part[] = ['sampler_args', rowsPart(REUSED_WEIGHTS_TABLE)];

/**
 * Learning starts from its last weights, unless its settings or the kept weights have changed.
 * Under `@votes` the rules must be the same too, since an earlier model may have had no votes, and
 * so no trained weights.
 */
export function startsWarm(task: LearnTask, { records }: StoredState, now: Fingerprint): boolean {
  const before = records.get(task.name)?.fingerprint;
  const parts =
    votedRelations(task.model).length > 0 ? [...COLD_PARTS, 'model' as const] : COLD_PARTS;
  return before !== undefined && parts.every((part) => before[part] === now[part]);
}

/** Whether people's labels are all that has changed. The sampler never trains on those. */
export function onlyVerdictsChanged(
  task: LearnTask,
  { records }: StoredState,
  now: Fingerprint,
): boolean {
  const before = records.get(task.name)?.fingerprint;
  const parts = before ? changedParts(before, now) : [];
  return parts.length > 0 && parts.every(isVerdictsPart);
}
