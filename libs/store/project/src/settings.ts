import { join } from 'node:path';
import { didYouMean, UserError } from '#base/diagnostics';
import { READABLE_FORMATS, readText } from '#files/formats';
import { foldName } from '#language/ddlog';
import type { ReadSettings, Settings } from '#language/plan';
import { MOST_SHARDS, parseSamplerArgs } from '#solvers/sampler';
import type { CompiledApp } from './compile-app.js';
import { readExtractors, type ConfiguredExtractor } from './extractors.js';
import { extraSettings } from './extra-settings.js';
import { parseHocon } from './hocon.js';
import { Section } from './section.js';

const FILE = 'deepdive.conf';

function readSettingsOf(input: Section): ReadSettings {
  return {
    format: input.choice('format', READABLE_FORMATS),
    encoding: input.text('encoding'),
    delimiter: input.text('delimiter'),
    header: input.flag('header'),
    decimal: input.choice('decimal', ['.', ',']),
    dateOrder: input.choice('date_order', ['dmy', 'mdy', 'ymd']),
    skipBadRows: input.flag('skip_bad_rows'),
  };
}

function readShards(sampler: Section): number | undefined {
  const shards = sampler.number('shards', 1, MOST_SHARDS);
  if (shards === undefined || Number.isInteger(shards)) return shards;
  throw new UserError(`${FILE}: deepdive.sampler.shards must be a whole number, not ${shards}`);
}

export interface Configuration {
  readonly settings: Settings;
  readonly extractors: readonly ConfiguredExtractor[];
  /** Named lists of targets, and the one that `deepdive run` is limited to. */
  readonly pipelines: ReadonlyMap<string, readonly string[]>;
  readonly defaultPipeline?: string;
  readonly warnings: readonly string[];
}

/** `deepdive.conf`, with DEEPDIVE_CONFIG_EXTRA after it. `home` is what ${APP_HOME} stands for. */
export async function readSettings(
  { folder, program }: CompiledApp,
  home = folder,
): Promise<Configuration> {
  const hocon = await parseHocon(folder, home, [
    { name: FILE, text: readText(join(folder, FILE)) ?? '' },
    { name: 'DEEPDIVE_CONFIG_EXTRA', text: extraSettings(folder) },
  ]);
  const root = new Section(FILE, hocon.value);
  const conf = root.section('deepdive');
  const calibration = conf.section('calibration');
  const { warnings, learning, inference } = parseSamplerArgs(
    `${conf.section('sampler').text('sampler_args') ?? '--sample_evidence'} ${process.env.DEEPDIVE_SAMPLER_ARGS ?? ''}`,
  );
  const shards = readShards(conf.section('sampler'));
  const settings: Settings = {
    learning: { ...learning, shards },
    inference: { ...inference, shards },
    calibration: {
      holdoutFraction: calibration.number('holdout_fraction', 0, 1) ?? 0,
      holdoutQuery: calibration.text('holdout_query'),
      observationQuery: calibration.text('observation_query'),
    },
    inputs: new Map(
      conf
        .section('input')
        .sections()
        .map(([name, input]) => [foldName(name), readSettingsOf(input)]),
    ),
  };
  const extractors = readExtractors(conf.section('extraction').section('extractors'), program);
  const lists = conf.section('pipeline').section('pipelines');
  const pipelines = new Map(lists.keys().map((name) => [name, lists.list(name)]));
  const defaultPipeline = conf.section('pipeline').choice('run', lists.keys());
  const ignored = root.unreadKeys().flatMap(({ key, known }) => {
    // A top-level key may be the user's own, for substitutions.
    if (hocon.substituted.has(key)) return [];
    const hint =
      didYouMean(key.split('.').at(-1)!, known) ??
      (key.startsWith('deepdive.') ? undefined : 'settings go under `deepdive`');
    return `${FILE}: ${key} is ignored${hint ? `; ${hint}` : ''}`;
  });
  return {
    settings,
    extractors,
    pipelines,
    defaultPipeline,
    warnings: [...hocon.warnings, ...warnings.map((text) => `${FILE}: ${text}`), ...ignored],
  };
}
