import { UserError } from '#base/diagnostics';
import type { Flags } from '../sampler-args.js';
import type { GraphFiles } from './read-graph.js';

export function graphFilesOf(flags: Flags): GraphFiles {
  const meta = flags.text('--fg_meta');
  if (meta === undefined) {
    throw new UserError('no factor graph is named', {
      hint: 'give its files: -m META -v VARIABLES -w WEIGHTS -f FACTORS [--domains DOMAINS]',
    });
  }
  return {
    meta,
    weights: flags.all('--weights'),
    variables: flags.all('--variables'),
    domains: flags.all('--domains'),
    factors: flags.all('--factors'),
  };
}

export function outputFolderOf(flags: Flags): string {
  return flags.text('--outputFile') ?? '.';
}
