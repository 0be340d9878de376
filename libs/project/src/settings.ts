import { join } from 'node:path';
import { foldName } from '#ddlog';
import { describeError, didYouMean, UserError } from '#diagnostics';
import type { ReadSettings, Settings } from '#plan';
import { parseSamplerArgs } from '#sampler';
import type { CompiledApp } from './compile-app.js';
import { readExtractors, type ConfiguredExtractor } from './extractors.js';
import { extraSettings } from './extra-settings.js';
import { readText } from './read-text.js';
import { Section } from './section.js';

const FILE = 'deepdive.conf';

async function parseHocon(folder: string, text: string): Promise<unknown> {
  const { default: parse } = await import('@pushcorn/hocon-parser');
  const env = { APP_HOME: folder, DEEPDIVE_APP: folder };
  const given = Object.entries(env).map(([name, value]) => `${name}: ${JSON.stringify(value)}\n`);
  try {
    return await parse({
      text: `${text}\n${given.join('')}`,
      strict: true,
    });
  } catch (cause) {
    const message = describeError(cause);
    const line = /line: (\d+)/.exec(message)?.[1];
    throw new UserError(
      `${FILE}${line ? `:${line}` : ''}: ${message.split(/ \((?:text|Source):/)[0]}`,
      {
        hint: 'the file is HOCON: `key: value`, with text in double quotes and { } in pairs',
        cause,
      },
    );
  }
}

function readSettingsOf(input: Section): ReadSettings {
  return {
    format: input.choice('format', ['tsj', 'tsv', 'csv', 'json']),
    encoding: input.text('encoding'),
    delimiter: input.text('delimiter'),
    header: input.flag('header'),
    decimal: input.choice('decimal', ['.', ',']),
    dateOrder: input.choice('date_order', ['dmy', 'mdy', 'ymd']),
    skipBadRows: input.flag('skip_bad_rows'),
  };
}

export interface Configuration {
  readonly settings: Settings;
  readonly extractors: readonly ConfiguredExtractor[];
  /** Named lists of targets, and the one that `deepdive run` is limited to. */
  readonly pipelines: ReadonlyMap<string, readonly string[]>;
  readonly defaultPipeline?: string;
  readonly warnings: readonly string[];
}

/** `deepdive.conf`, with DEEPDIVE_CONFIG_EXTRA after it. */
export async function readSettings({ folder, program }: CompiledApp): Promise<Configuration> {
  const text = [readText(join(folder, FILE)), extraSettings(folder)].join('\n');
  if (/^\s*include\s+["(\w]/m.test(text.replace(/"""[^]*?"""/g, ''))) {
    throw new UserError(`${FILE}: \`include\` is not supported`, {
      hint: "paste the file's settings in, or pass them in DEEPDIVE_CONFIG_EXTRA",
    });
  }
  const parsed = text.trim() ? await parseHocon(folder, text) : {};
  const root = new Section(FILE, parsed);
  const conf = root.section('deepdive');
  const calibration = conf.section('calibration');
  const { warnings, ...sampler } = parseSamplerArgs(
    `${conf.section('sampler').text('sampler_args') ?? '--sample_evidence'} ${process.env.DEEPDIVE_SAMPLER_ARGS ?? ''}`,
  );
  const settings: Settings = {
    ...sampler,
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
    const hint = didYouMean(key.split('.').at(-1)!, known);
    const outside = !key.startsWith('deepdive.');
    // Other top-level keys are the user's own, for substitutions.
    if (outside && !['calibration', 'sampler', 'extraction', 'pipeline'].includes(key)) return [];
    return `${FILE}: ${key} is ignored${outside ? `; write deepdive.${key}` : hint ? `; ${hint}` : ''}`;
  });
  return {
    settings,
    extractors,
    pipelines,
    defaultPipeline,
    warnings: [...warnings.map((text) => `${FILE}: ${text}`), ...ignored],
  };
}
