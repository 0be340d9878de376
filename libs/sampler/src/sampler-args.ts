import { didYouMean, UserError } from '#diagnostics';
import type { InferenceSettings, LearningSettings } from './settings.js';

export interface SamplerArgs {
  readonly learning: LearningSettings;
  readonly inference: InferenceSettings;
  readonly warnings: string[];
}

interface Flag {
  readonly takes: 'nothing' | 'count' | 'amount' | 'penalty' | 'text';
  readonly short?: string;
  /** Why the flag is accepted and has no effect. */
  readonly ignored?: string;
}

const STEPS = 'each weight finds its own step size';
const FILES = 'the factor graph and the results are kept in the database';

const FLAGS = {
  '--n_learning_epoch': { short: '-l', takes: 'count' },
  '--n_inference_epoch': { short: '-i', takes: 'count' },
  '--burn_in': { takes: 'count' },
  '--reg_param': { short: '-b', takes: 'amount' },
  '--regularization': { takes: 'penalty' },
  '--prior': { takes: 'amount' },
  '--sample_evidence': { takes: 'nothing' },
  '--noise_aware': { takes: 'nothing' },
  '--force_gibbs': { takes: 'nothing' },
  '--seed': { takes: 'count' },
  '--n_threads': { short: '-t', takes: 'count' },
  // These two ask for what happens anyway.
  '--learn_non_evidence': { takes: 'nothing' },
  '--quiet': { short: '-q', takes: 'nothing' },
  '--alpha': { short: '-a', takes: 'amount', ignored: STEPS },
  '--stepsize': { short: '-p', takes: 'amount', ignored: STEPS },
  '--diminish': { short: '-d', takes: 'amount', ignored: STEPS },
  '--n_datacopy': { short: '-c', takes: 'count', ignored: 'threads share one copy of the graph' },
  '--n_samples_learning': { short: '-s', takes: 'count', ignored: 'an epoch takes one sample' },
  '--fg_meta': { short: '-m', takes: 'text', ignored: FILES },
  '--variables': { short: '-v', takes: 'text', ignored: FILES },
  '--weights': { short: '-w', takes: 'text', ignored: FILES },
  '--factors': { short: '-f', takes: 'text', ignored: FILES },
  '--domains': { takes: 'text', ignored: FILES },
  '--outputFile': { short: '-o', takes: 'text', ignored: FILES },
} satisfies Record<string, Flag>;

type FlagName = keyof typeof FLAGS;
const FLAG_NAMES = Object.keys(FLAGS) as FlagName[];

const NUMBER = /^\+?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const VALUES = {
  count: {
    wanted: 'a whole number from 0 to 4294967295',
    accepts: (text: string) => NUMBER.test(text) && Number(text) >>> 0 === Number(text),
  },
  amount: {
    wanted: 'a number, 0 or more',
    accepts: (text: string) => NUMBER.test(text) && Number.isFinite(Number(text)),
  },
  penalty: { wanted: 'l1 or l2', accepts: (text: string) => /^l[12]$/i.test(text) },
  text: { wanted: 'a path', accepts: (text: string) => text !== '' },
};

function refuse(problem: string, hint: string): never {
  throw new UserError(`sampler_args: ${problem}`, { hint });
}

function findFlag(word: string): FlagName {
  const name = FLAG_NAMES.find((name) => name === word || (FLAGS[name] as Flag).short === word);
  if (name) return name;
  refuse(
    `there is no flag "${word}"`,
    didYouMean(word, FLAG_NAMES) ?? 'docs/inference.md lists them',
  );
}

/** Each flag's last value. */
function readFlags(args: string, warnings: Set<string>): Map<FlagName, string> {
  // Apps wrote these for a shell, so they may hold quotes and continued lines.
  const words = (args.replace(/\\\r?\n/g, ' ').match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map(
    (word) => word.replace(/(["'])(.*?)\1/g, '$2'),
  );
  const given = new Map<FlagName, string>();
  for (let i = 0; i < words.length; i++) {
    const [, word = words[i], attached] =
      /^(--[^=]+|-[a-z])(?:=|(?<=^-.)(?=\d))(.*)$/.exec(words[i]) ?? [];
    const name = findFlag(word);
    const { takes, ignored }: Flag = FLAGS[name];
    if (takes === 'nothing') {
      if (attached !== undefined) refuse(`${word} takes no value`, `write ${word} alone`);
      given.set(name, '');
      continue;
    }
    const value = attached ?? words[++i] ?? '';
    if (!VALUES[takes].accepts(value)) {
      const problem = value ? `${word} cannot be "${value}"` : `${word} has no value`;
      refuse(problem, `give it ${VALUES[takes].wanted}`);
    }
    given.set(name, value);
    if (ignored) warnings.add(`sampler_args: ${word} has no effect, as ${ignored}`);
  }
  return given;
}

/** Reads deepdive.conf's `sampler.sampler_args`: DimmWitted's flags, and a few of our own. */
export function parseSamplerArgs(args: string): SamplerArgs {
  const warnings = new Set<string>();
  const given = readFlags(args, warnings);
  const number = (name: FlagName): number | undefined =>
    given.has(name) ? Number(given.get(name)) : undefined;

  const common = {
    seed: number('--seed') ?? 0,
    forceGibbs: given.has('--force_gibbs'),
    threads: number('--n_threads') ?? 0,
  };
  const sweeps = number('--n_inference_epoch') ?? 1000;
  return {
    learning: {
      ...common,
      epochs: number('--n_learning_epoch') ?? 1000,
      regularization: given.get('--regularization')?.toLowerCase() === 'l1' ? 'l1' : 'l2',
      prior: number('--prior') ?? 'auto',
      // DimmWitted's shrinking steps keep rare weights small even under `--reg_param 0`. So that
      // flag leaves us the prior that the labels support, and drops only a guessed one.
      fallbackPrior: number('--reg_param') === 0 ? 0 : 4,
      penaltyPerUse: number('--reg_param') ?? 0,
      noiseAware: given.has('--noise_aware'),
    },
    inference: {
      ...common,
      sweeps,
      burnIn: number('--burn_in') ?? Math.ceil(sweeps / 10),
      sampleEvidence: given.has('--sample_evidence'),
    },
    warnings: [...warnings],
  };
}
