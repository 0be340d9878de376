import type { Command } from 'commander';
import { runTargets } from '../running/run-targets.js';
import { withApp } from '../session.js';

export function define(command: Command): void {
  command
    .description('Brings targets up to date, with whatever they need.')
    .argument('<targets...>', 'relations, factorgraph, weights, probabilities, calibration-plots')
    .action((targets: string[]) => withApp('changes', (session) => runTargets(session, targets)));
}
