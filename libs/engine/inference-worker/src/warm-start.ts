import {
  LEARN_TASK,
  REUSED_WEIGHTS_TABLE,
  rowsPart,
  type Fingerprint,
  type Part,
  type StoredState,
} from '#language/plan';

const COLD_PARTS: readonly Part[] = ['sampler_args', rowsPart(REUSED_WEIGHTS_TABLE)];

/** Learning starts from its last weights, unless its settings or the kept weights have changed. */
export function startsWarm({ records }: StoredState, now: Fingerprint): boolean {
  const before = records.get(LEARN_TASK)?.fingerprint;
  return before !== undefined && COLD_PARTS.every((part) => before[part] === now[part]);
}
