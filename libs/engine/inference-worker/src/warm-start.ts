import { REUSED_WEIGHTS_TABLE, rowsPart } from '#language/plan';

const COLD_PARTS = ['sampler_args', rowsPart(REUSED_WEIGHTS_TABLE)];

/** Whether learning starts from the last weights, given what has changed since, if it has run. */
export const startsWarm = (changed: readonly string[] | undefined): boolean =>
  changed !== undefined && !changed.some((part) => COLD_PARTS.includes(part));
