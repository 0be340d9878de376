import { REUSED_WEIGHTS_TABLE, rowsPart, type Part } from '#language/plan';

const COLD_PARTS: readonly Part[] = ['sampler_args', rowsPart(REUSED_WEIGHTS_TABLE)];

/** Whether learning starts from the last weights. `changed` is absent if it has never run. */
export const startsWarm = (changed: readonly Part[] | undefined): boolean =>
  changed !== undefined && !changed.some((part) => COLD_PARTS.includes(part));
