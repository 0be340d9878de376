import { didYouMean, UserError } from '#base/diagnostics';

export const SAMPLERS = ['lw', 'mh', 'rejection', 'particle'] as const;

export type Sampler = (typeof SAMPLERS)[number];

export interface Settings {
  readonly sampler: Sampler;
  /** Over all the chains. */
  readonly samples: number;
  readonly chains: number;
  readonly seed: number;
}

export const DEFAULT_SAMPLES = 10_000;
const MOST_CHAINS = 1024;
const MOST_PARTICLES = 5_000_000;

function whole(name: string, value: unknown, least: number, most: number): number {
  if (Number.isInteger(value) && (value as number) >= least && (value as number) <= most) {
    return value as number;
  }
  const upTo = most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : '';
  const range = least > 0 ? ` from ${least}${upTo}` : '';
  const given = typeof value === 'string' ? `"${value}"` : String(value);
  throw new UserError(`${name} must be a whole number${range}, not ${given}`);
}

/** Independent of the number of cores, so that a seed gives the same answers on any machine. */
function defaultChains(sampler: Sampler, samples: number): number {
  if (sampler === 'mh') return 4;
  // Use few chains: each compiles the model anew, and a filter with few particles degenerates.
  return Math.max(
    1,
    Math.min(4, Math.floor(samples / 5000)),
    Math.min(32, Math.floor(samples / 500_000)),
  );
}

/** Checks what a user asked for, and fills in the rest. A `.dblog` model gets a particle filter. */
export function readSettings(
  given: Partial<Record<keyof Settings, unknown>>,
  fileNames: readonly string[],
  usual: Sampler,
): Settings {
  const isDynamic = fileNames.some((name) => /\.dblog$/i.test(name));
  const asked = given.sampler ?? (isDynamic ? 'particle' : usual);
  const sampler = SAMPLERS.find((name) => name === asked);
  if (!sampler) {
    const name = typeof asked === 'string' ? asked : JSON.stringify(asked);
    throw new UserError(`there is no sampler \`${name}\``, {
      hint: didYouMean(name, SAMPLERS) ?? `the samplers are ${SAMPLERS.join(', ')}`,
    });
  }
  const most = sampler === 'particle' ? MOST_PARTICLES : Number.MAX_SAFE_INTEGER;
  const samples = whole('the number of samples', given.samples ?? DEFAULT_SAMPLES, 1, most);
  const chains = given.chains ?? defaultChains(sampler, samples);
  return {
    sampler,
    samples,
    chains: Math.min(samples, whole('the number of chains', chains, 1, MOST_CHAINS)),
    seed: whole('the seed', given.seed ?? 0, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER),
  };
}
