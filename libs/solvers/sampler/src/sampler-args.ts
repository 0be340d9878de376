import { didYouMean, UserError } from '#base/diagnostics';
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
  // These two are the default here, and so need no warning.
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

/** The flags that were given, each with all its values. */
export class Flags {
  readonly warnings = new Set<string>();
  private readonly given = new Map<FlagName, string[]>();

  /** `source` starts each message. The flags that name files are ignored unless `files` is set. */
  constructor(
    words: readonly string[],
    private readonly source: string,
    files: boolean,
  ) {
    for (let i = 0; i < words.length; i++) {
      const [, word = words[i], attached] =
        /^(--[^=]+|-[a-z])(?:=|(?<=^-.)(?=\d))(.*)$/.exec(words[i]) ?? [];
      const name = this.find(word);
      const { takes, ignored }: Flag = FLAGS[name];
      if (takes === 'nothing') {
        if (attached !== undefined) this.refuse(`${word} takes no value`, `write ${word} alone`);
        this.given.set(name, ['']);
        continue;
      }
      const value = attached ?? words[++i] ?? '';
      if (!VALUES[takes].accepts(value)) {
        const problem = value ? `${word} cannot be "${value}"` : `${word} has no value`;
        this.refuse(problem, `give it ${VALUES[takes].wanted}`);
      }
      this.given.set(name, [...this.all(name), value]);
      if (ignored && !(files && ignored === FILES)) {
        this.warnings.add(`${source}: ${word} has no effect, as ${ignored}`);
      }
    }
  }

  all(name: FlagName): string[] {
    return this.given.get(name) ?? [];
  }

  has(name: FlagName): boolean {
    return this.given.has(name);
  }

  /** The flag's last value. */
  text(name: FlagName): string | undefined {
    return this.all(name).at(-1);
  }

  number(name: FlagName): number | undefined {
    return this.has(name) ? Number(this.text(name)) : undefined;
  }

  private find(word: string): FlagName {
    const name = FLAG_NAMES.find((name) => name === word || (FLAGS[name] as Flag).short === word);
    if (name) return name;
    this.refuse(
      `there is no flag "${word}"`,
      didYouMean(word, FLAG_NAMES) ?? 'docs/inference.md lists them',
    );
  }

  private refuse(problem: string, hint: string): never {
    throw new UserError(`${this.source}: ${problem}`, { hint });
  }
}

export function settingsOf(flags: Flags): SamplerArgs {
  const common = {
    seed: flags.number('--seed') ?? 0,
    forceGibbs: flags.has('--force_gibbs'),
    threads: flags.number('--n_threads') ?? 0,
  };
  const sweeps = flags.number('--n_inference_epoch') ?? 1000;
  return {
    learning: {
      ...common,
      epochs: flags.number('--n_learning_epoch') ?? 1000,
      regularization: flags.text('--regularization')?.toLowerCase() === 'l1' ? 'l1' : 'l2',
      prior: flags.number('--prior') ?? 'auto',
      // In DimmWitted, shrinking steps keep rare weights small even under `--reg_param 0`. So here
      // that flag keeps a cross-validated prior, and drops only the fallback.
      fallbackPrior: flags.number('--reg_param') === 0 ? 0 : 4,
      penaltyPerUse: flags.number('--reg_param') ?? 0,
      noiseAware: flags.has('--noise_aware'),
    },
    inference: {
      ...common,
      sweeps,
      burnIn: flags.number('--burn_in') ?? Math.ceil(sweeps / 10),
      sampleEvidence: flags.has('--sample_evidence'),
    },
    warnings: [...flags.warnings],
  };
}

/** Reads deepdive.conf's `sampler.sampler_args`: DimmWitted's flags, and a few of our own. */
export function parseSamplerArgs(args: string): SamplerArgs {
  // Apps wrote these for a shell, so they may hold quotes and continued lines.
  const words = (args.replace(/\\\r?\n/g, ' ').match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map(
    (word) => word.replace(/(["'])(.*?)\1/g, '$2'),
  );
  return settingsOf(new Flags(words, 'sampler_args', false));
}
